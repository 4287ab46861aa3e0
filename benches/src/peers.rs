//! The other evaluators, each through its fastest documented API: variables bound by address.

use std::cell::Cell;
use std::ffi::{CString, c_char, c_int, c_void};

use fasteval::{Compiler, Evaler, eval_compiled_ref};

use crate::corpus::{CHANGING, NAMES, VALUES};

type Variables = [Cell<f64>; 6];

fn bound_variables() -> &'static Variables {
    Box::leak(Box::new(VALUES.map(Cell::new)))
}

#[inline(always)]
fn set(variables: &Variables, [a, x]: [f64; 2]) {
    variables[CHANGING[0]].set(a);
    variables[CHANGING[1]].set(x);
}

/// A call through a pointer, so that the formula is not moved out of the timing loop.
pub fn native(text: &str) -> impl FnMut([f64; 2]) -> f64 + use<> {
    #[allow(unused, clippy::all, reason = "generated")]
    let function: fn(&[f64; 6]) -> f64 = include!(concat!(env!("OUT_DIR"), "/native.rs"));
    let mut variables = VALUES;
    #[inline(always)]
    move |[a, x]| {
        (variables[CHANGING[0]], variables[CHANGING[1]]) = (a, x);
        function(&variables)
    }
}

pub struct Fasteval {
    slab: fasteval::Slab,
    variables: &'static Variables,
}

impl Fasteval {
    pub fn new() -> Self {
        let (mut slab, variables) = (fasteval::Slab::with_capacity(256), bound_variables());
        for (name, variable) in NAMES.iter().zip(variables) {
            // SAFETY: fasteval keeps only the address, and the variables live for ever.
            unsafe { slab.ps.add_unsafe_var((*name).to_owned(), &*variable.as_ptr()) };
        }
        Self { slab, variables }
    }

    pub fn compile(&mut self, text: &str) -> fasteval::Instruction {
        self.slab.cs.clear();
        let parsed = fasteval::Parser::new().parse(text, &mut self.slab.ps).expect(text);
        parsed.from(&self.slab.ps).compile(&self.slab.ps, &mut self.slab.cs)
    }
}

pub fn fasteval(text: &str) -> impl FnMut([f64; 2]) -> f64 + use<> {
    let mut peer = Fasteval::new();
    let compiled = peer.compile(text);
    #[inline(always)]
    move |inputs| {
        set(peer.variables, inputs);
        let evaluate = || {
            Ok::<_, fasteval::Error>(eval_compiled_ref!(
                &compiled,
                &peer.slab,
                &mut fasteval::EmptyNamespace
            ))
        };
        evaluate().unwrap()
    }
}

#[cfg(feature = "exprtk")]
pub fn exprtk(text: &str) -> impl FnMut([f64; 2]) -> f64 + use<> {
    let mut symbols = exprtk_rs::SymbolTable::new();
    symbols.add_pi();
    for (name, value) in NAMES.iter().zip(VALUES) {
        symbols.add_variable(name, value).unwrap();
    }
    let mut expression = exprtk_rs::Expression::new(text, symbols).expect(text);
    let [a, x] = CHANGING.map(|id| expression.symbols().value_cell(id).as_ptr());
    #[inline(always)]
    move |inputs| {
        // SAFETY: the expression owns the variables, and never moves them.
        unsafe { [*a, *x] = inputs };
        expression.value()
    }
}

#[link(name = "muparser")]
unsafe extern "C" {
    fn mupCreate(base_type: c_int) -> *mut c_void;
    fn mupDefineVar(parser: *mut c_void, name: *const c_char, variable: *mut f64);
    fn mupDefineConst(parser: *mut c_void, name: *const c_char, value: f64);
    fn mupSetExpr(parser: *mut c_void, text: *const c_char);
    /// `mu::ParserBase::Eval() const`, since the C wrapper around it adds a `try` block's call.
    #[link_name = "_ZNK2mu10ParserBase4EvalEv"]
    fn muparser_eval(parser: *const c_void) -> f64;
}

pub fn muparser(text: &str) -> impl FnMut([f64; 2]) -> f64 + use<> {
    // muparser has no `floor`, so it gets the C library's.
    unsafe extern "C" {
        fn mupDefineFun1(
            parser: *mut c_void,
            name: *const c_char,
            function: unsafe extern "C" fn(f64) -> f64,
            pure: c_int,
        );
        fn floor(x: f64) -> f64;
    }
    let (variables, c_text) = (bound_variables(), |text: &str| CString::new(text).unwrap());
    // SAFETY: muparser copies the texts, the variables live for ever, and a handle starts with
    // the address of its C++ parser.
    let parser = unsafe {
        let handle = mupCreate(0);
        for (name, variable) in NAMES.iter().zip(variables) {
            mupDefineVar(handle, c_text(name).as_ptr(), variable.as_ptr());
        }
        mupDefineConst(handle, c"pi".as_ptr(), std::f64::consts::PI);
        mupDefineFun1(handle, c"floor".as_ptr(), floor, 1);
        mupSetExpr(handle, c_text(text).as_ptr());
        *handle.cast::<*const c_void>()
    };
    #[inline(always)]
    move |inputs| {
        set(variables, inputs);
        // SAFETY: the parser is never released.
        unsafe { muparser_eval(parser) }
    }
}
