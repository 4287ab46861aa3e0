//! The Tcl operations that compile to calls, because they need strings or the host.

use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};

use super::arithmetic::low_bits;
use super::datum::{Datum, Numeric};
use super::limits::{self, Limits};
use super::{Host, Value};
use crate::operation::HostOperation;
use crate::syntax::tcl::quoting;
use crate::vm::{Bindings, Declaration, Dynamic, Fault, Number, Routine};

/// The work charged for each byte of a list. Splitting a list is slower than scanning a string.
const BITS_A_LIST_BYTE: f64 = 64.0;

/// Why a call failed. It is stored separately because the VM passes on only an error code.
pub(super) enum CallError {
    UnknownVariable(String),
    TooLong,
    TooMuchWork,
    Other(String),
}

/// Converting a value to text can fail only by reaching the work limit.
impl From<Fault> for CallError {
    fn from(_: Fault) -> Self {
        Self::TooMuchWork
    }
}

pub(super) struct Context<'a> {
    pub host: &'a mut dyn Host,
    pub failure: Option<CallError>,
}

pub(super) struct Calls;

impl Bindings<Datum, Context<'_>> for Calls {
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
        arguments: &[Datum],
    ) -> Result<Datum, i32> {
        call(HostOperation::ALL[index], context.host, arguments).map_err(|failure| {
            context.failure = Some(failure);
            1
        })
    }

    fn routines(&self) -> &[Routine<Datum>] {
        Datum::LIBRARY
    }
}

fn call(
    operation: HostOperation,
    host: &mut dyn Host,
    arguments: &[Datum],
) -> Result<Datum, CallError> {
    let text = |index: usize| arguments[index].text();
    let mut variable =
        |name: String| Ok(host.variable(&name).ok_or(CallError::UnknownVariable(name))?.0);
    Ok(match operation {
        HostOperation::Variable => return variable(text(0)?.into_owned()),
        HostOperation::Element => return variable(format!("{}({})", text(0)?, text(1)?)),
        HostOperation::Command => {
            let words: Vec<Value> = arguments[1..].iter().cloned().map(Value).collect();
            host.command(&text(0)?, &words).map_err(CallError::Other)?.0
        }
        HostOperation::Join if arguments.len() == 1 => arguments[0].clone(),
        HostOperation::Join => joined(arguments, "")?.as_str().into(),
        HostOperation::SameText => Datum::from_bool(text(0)? == text(1)?),
        HostOperation::OtherText => Datum::from_bool(text(0)? != text(1)?),
        HostOperation::InList | HostOperation::NotInList => {
            let malformed = || {
                CallError::Other(
                    "the right side is not a list: its braces or quotes are unbalanced".to_owned(),
                )
            };
            let (wanted, list) = (text(0)?, text(1)?);
            limits::spend_linear(BITS_A_LIST_BYTE * list.len() as f64)?;
            let elements = quoting::list_elements(&list).ok_or_else(malformed)?;
            let is_listed = elements.iter().any(|element| *element == wanted);
            Datum::from_bool(is_listed == (operation == HostOperation::InList))
        }
        HostOperation::Random => random(None),
        HostOperation::Seed => match arguments[0].numeric() {
            Ok(Numeric::Small(Dynamic::Int(seed))) => random(Some(seed)),
            Ok(Numeric::Big(seed)) => random(Some(low_bits(&seed))),
            _ => return Err(CallError::Other("`srand` needs an integer".to_owned())),
        },
    })
}

pub(super) fn joined<'a>(
    parts: impl IntoIterator<Item = &'a Datum>,
    gap: &str,
) -> Result<String, CallError> {
    let mut whole = String::new();
    for (index, part) in parts.into_iter().enumerate() {
        whole.extend([if index > 0 { gap } else { "" }, &part.text()?]);
        if whole.len() > Limits::current().string_bytes {
            return Err(CallError::TooLong);
        }
    }
    Ok(whole)
}

/// Returns the next random number. This is Park and Miller's generator, as in Tcl, so a seed
/// produces the same numbers as in tclsh. Each thread has its own state.
fn random(seed: Option<i64>) -> Datum {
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
    Dynamic::Float(next as f64 * (1.0 / MODULUS as f64)).into()
}
