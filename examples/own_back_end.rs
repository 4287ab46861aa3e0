//! An output of your own: writes a formula as a C function.
//!
//!     cargo run --example own_back_end -- asciimath 'sqrt(x^2 + y^2)/2'

use std::process::ExitCode;

use exprloom::ir::{Constant, MeaningKind, Node, Operation};
use exprloom::vm::Builtin;
use exprloom::{Code, Diagnostic, Error, Formula, Language};

/// The built-in functions that `math.h` has under the same name.
const SAME_NAME: &str = "sqrt cbrt exp log2 log10 pow sin cos tan asin acos atan atan2 sinh cosh tanh \
    hypot floor ceil round trunc fmod fmin fmax erf";

/// C for an operation, with a `#` for each operand.
fn template(operation: Operation) -> Option<String> {
    let text = match operation {
        Operation::Identity => "#",
        Operation::Negate => "(-#)",
        Operation::Add => "(# + #)",
        Operation::Subtract => "(# - #)",
        Operation::Multiply => "(# * #)",
        Operation::Divide => "(# / #)",
        Operation::Power => "pow(#, #)",
        Operation::Percent => "(# / 100.0)",
        // A test is an `int` in C, and a quotient of two would be rounded.
        Operation::Less => "(double)(# < #)",
        Operation::LessOrEqual => "(double)(# <= #)",
        Operation::Greater => "(double)(# > #)",
        Operation::GreaterOrEqual => "(double)(# >= #)",
        Operation::Equal => "(double)(# == #)",
        Operation::NotEqual => "(double)(# != #)",
        Operation::Not => "(double)(# == 0)",
        Operation::And | Operation::AndThen => "(double)(# != 0 && # != 0)",
        Operation::Or | Operation::OrElse => "(double)(# != 0 || # != 0)",
        Operation::If => "(# != 0 ? # : #)",
        Operation::NoCase => "NAN",
        Operation::Constant(Constant::Pi) => "3.141592653589793",
        Operation::Constant(Constant::E) => "2.718281828459045",
        Operation::Builtin(Builtin::ABS) => "fabs(#)",
        Operation::Builtin(Builtin::LN) => "log(#)",
        Operation::Builtin(function)
            if SAME_NAME.split_whitespace().any(|name| name == function.name()) =>
        {
            return Some(format!(
                "{}({})",
                function.name(),
                vec!["#"; function.arity()].join(", ")
            ));
        }
        _ => return None,
    };
    Some(text.to_owned())
}

/// `double formula(const double *v)`, where `v` holds the variables in order of first use.
fn to_c(formula: &Formula) -> Result<String, Error> {
    let variables = formula.variables();
    let write = |node: Node<'_, MeaningKind<'_>>, operands: Vec<String>| match node.kind() {
        MeaningKind::Number(digits) if digits.contains(['.', 'e', 'E']) => Some(digits.to_owned()),
        MeaningKind::Number(digits) => Some(format!("{}.0", digits.parse::<u128>().ok()?)),
        MeaningKind::Variable(name) => {
            Some(format!("v[{}]", variables.iter().position(|known| known == name)?))
        }
        MeaningKind::Operation(operation) => {
            let template = template(operation)?;
            let operands = operands.iter().map(String::as_str).chain([""]);
            Some(
                template
                    .split('#')
                    .zip(operands)
                    .flat_map(|(piece, operand)| [piece, operand])
                    .collect(),
            )
        }
        _ => None,
    };
    let body =
        formula.meaning()?.root().fold(|node, operands: Vec<Result<String, Diagnostic>>| {
            write(node, operands.into_iter().collect::<Result<_, _>>()?).ok_or_else(|| {
                Diagnostic::new(
                    Code::Unsupported,
                    formula.source().clone(),
                    "this back end has no C for this",
                )
                .with_label(node.span(), "here")
            })
        })?;
    Ok(format!(
        "#include <math.h>\n\n// v holds {variables:?}.\ndouble formula(const double *v) {{\n    return {body};\n}}"
    ))
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (language, text) = match &arguments[..] {
        [language, text] => (Language::from_name(language), text.as_str()),
        _ => (None, ""),
    };
    let Some(language) = language else {
        eprintln!("Give a language and a formula, as in: mep 'x^2 + 1'");
        return ExitCode::from(2);
    };
    match Formula::parse(language, text).and_then(|formula| to_c(&formula)) {
        Ok(function) => println!("{function}"),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
