//! The operations that Tcl's code reaches by a call, because they need strings or the host.

use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};

use super::arithmetic::low_bits;
use super::value::Numeric;
use super::{Host, Value};
use crate::operation::TclOperation;
use crate::syntax::tcl::quoting;
use crate::vm::{Bindings, Declaration, Dynamic, Number, Routine};

/// Why a call failed. The VM carries only a code.
pub(super) enum Refusal {
    UnknownVariable(String),
    Other(String),
}

pub(super) struct Context<'a> {
    pub host: &'a mut dyn Host,
    pub refusal: Option<Refusal>,
}

pub(super) struct Calls;

impl Bindings<Value, Context<'_>> for Calls {
    // The code comes straight from the compiler, so no loader asks for names.
    fn variable(&self, _: usize) -> Option<&str> {
        None
    }

    fn function(&self, _: usize) -> Option<Declaration<'_>> {
        None
    }

    fn call(
        &self,
        index: usize,
        context: &mut Context<'_>,
        arguments: &[Value],
    ) -> Result<Value, i32> {
        call(TclOperation::ALL[index], context.host, arguments).map_err(|refusal| {
            context.refusal = Some(refusal);
            1
        })
    }

    fn routines(&self) -> &[Routine<Value>] {
        Value::LIBRARY
    }
}

fn call(
    operation: TclOperation,
    host: &mut dyn Host,
    arguments: &[Value],
) -> Result<Value, Refusal> {
    let text = |index: usize| arguments[index].text();
    let mut variable = |name: String| host.variable(&name).ok_or(Refusal::UnknownVariable(name));
    Ok(match operation {
        TclOperation::Variable => variable(text(0).into_owned())?,
        TclOperation::Element => variable(format!("{}({})", text(0), text(1)))?,
        TclOperation::Command => host.command(&text(0), &arguments[1..]).map_err(Refusal::Other)?,
        TclOperation::Join if arguments.len() == 1 => arguments[0].clone(),
        TclOperation::Join => arguments.iter().map(Value::text).collect::<String>().into(),
        TclOperation::SameText => (text(0) == text(1)).into(),
        TclOperation::OtherText => (text(0) != text(1)).into(),
        TclOperation::InList | TclOperation::NotInList => {
            let malformed = || {
                Refusal::Other(
                    "the right side is not a list: its braces or quotes do not pair".to_owned(),
                )
            };
            let (wanted, elements) =
                (text(0), quoting::list_elements(&text(1)).ok_or_else(malformed)?);
            (elements.iter().any(|element| *element == wanted)
                == (operation == TclOperation::InList))
                .into()
        }
        TclOperation::Random => random(None).into(),
        TclOperation::Seed => match arguments[0].numeric() {
            Ok(Numeric::Small(Dynamic::Int(seed))) => random(Some(seed)).into(),
            Ok(Numeric::Big(seed)) => random(Some(low_bits(&seed))).into(),
            _ => return Err(Refusal::Other("`srand` needs an integer".to_owned())),
        },
    })
}

/// Park and Miller's generator, as in Tcl, so that a seed gives tclsh's numbers. Each thread has one.
fn random(seed: Option<i64>) -> f64 {
    const MODULUS: i64 = 0x7FFF_FFFF;
    thread_local!(static STATE: Cell<Option<i64>> = const { Cell::new(None) });
    let state = match seed.or(STATE.get()).unwrap_or_else(|| RandomState::new().hash_one(0) as i64)
        & MODULUS
    {
        stuck @ (0 | MODULUS) => stuck ^ 123_459_876,
        state => state,
    };
    let next = state * 16_807 % MODULUS;
    STATE.set(Some(next));
    next as f64 * (1.0 / MODULUS as f64)
}
