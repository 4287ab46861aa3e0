//! The names that spreadsheets, Python, JavaScript and C use for our functions and constants.

use super::Vocabulary;
use crate::operation::{Constant, Operation};
use crate::vm::Builtin as B;

/// The prefixes that other languages put before a function's name.
const MODULES: &[&str] =
    &["math", "Math", "cmath", "np", "numpy", "std", "f32", "f64", "Mathf", "MathF"];

/// Names that MEP lacks, in lower case, each with its name in MEP.
const SYNONYMS: &[(&str, &str)] = &[
    ("arcsin", "asin"),
    ("arccos", "acos"),
    ("arctan", "atan"),
    ("arctan2", "atan2"),
    ("arcsinh", "asinh"),
    ("arccosh", "acosh"),
    ("arctanh", "atanh"),
    ("tg", "tan"),
    ("lg", "log10"),
    ("loge", "ln"),
    ("power", "pow"),
    ("fabs", "abs"),
    ("absolute", "abs"),
    ("sgn", "sign"),
    ("signum", "sign"),
    ("int", "trunc"),
    ("fix", "trunc"),
    ("rounddown", "trunc"),
    ("ceiling", "ceil"),
    ("average", "mean"),
    ("fmean", "mean"),
    ("fsum", "sum"),
    ("minimum", "min"),
    ("maximum", "max"),
    ("clip", "clamp"),
    ("constrain", "clamp"),
    ("iif", "if"),
    ("where", "if"),
    ("choose", "ncr"),
    ("comb", "ncr"),
    ("combin", "ncr"),
    ("binom", "ncr"),
    ("perm", "npr"),
    ("permut", "npr"),
    ("fact", "factorial"),
    ("gamma", "tgamma"),
    ("gammaln", "lgamma"),
    ("m_pi", "pi"),
    ("m_e", "e"),
];

/// Names that resemble one of ours in spelling but not in meaning, each with the formula to write
/// instead.
const FORMULAS: &[(&[&str], &str)] = &[
    (&["radians", "deg2rad", "toradians"], "`x * 3.141592653589793 / 180`"),
    (&["degrees", "rad2deg", "todegrees"], "`x * 180 / 3.141592653589793`"),
    (&["cot", "ctg", "cotan"], "`cos(x) / sin(x)`"),
    (&["sec"], "`1 / cos(x)`"),
    (&["csc", "cosec"], "`1 / sin(x)`"),
    (&["coth"], "`1 / tanh(x)`"),
    (&["sech"], "`1 / cosh(x)`"),
    (&["csch"], "`1 / sinh(x)`"),
    (&["acot", "arccot"], "`atan(1 / x)`"),
    (&["asec", "arcsec"], "`acos(1 / x)`"),
    (&["acsc", "arccsc"], "`asin(1 / x)`"),
    (&["exp10", "pow10"], "`pow(10, x)`"),
    (&["log2"], "`log(x) / log(2)`"),
    (&["sign", "sgn", "signum"], "`(x > 0) - (x < 0)`"),
    (&["roundup"], "`ceil(x)`, or `floor(x)` for a negative number"),
    (&["sq", "sqr", "square"], "`pow(x, 2)` for a square, or `sqrt(x)` for a root"),
];

/// Well-known functions that none of our languages has, and whose names resemble a supported
/// function's.
const LACKING: &[&str] = &[
    "median",
    "mode",
    "sumsq",
    "sumif",
    "sumproduct",
    "averageif",
    "maxa",
    "mina",
    "sqrtpi",
    "mround",
    "fround",
    "sinc",
    "len",
    "modf",
    "frexp",
    "isinf",
    "logit",
    "expit",
    "ifs",
];

/// What to tell someone who used another language's name.
pub(crate) enum Advice {
    Rename(&'static str),
    Write(&'static str),
    /// The function is well known but this language lacks it, so the name is not a misspelling.
    Lacking,
}

pub(crate) fn is_module(name: &str) -> bool {
    MODULES.contains(&name)
}

impl Vocabulary {
    /// Returns advice on a name that this language does not know, such as `AVERAGE` or `math.log`.
    pub(crate) fn advice_on(&self, name: &str, arguments: usize) -> Option<Advice> {
        let qualified = name.split_once(['.', ':']).filter(|(module, _)| is_module(module));
        let bare = qualified.map_or(name, |(_, rest)| rest.trim_start_matches(':'));
        let lower = bare.to_ascii_lowercase();
        let in_mep = |name: &str| {
            let synonym = SYNONYMS.iter().find(|(foreign, _)| *foreign == name);
            Self::MEP.find(synonym.map_or(name, |(_, own)| own), arguments)
        };
        let operation = match (bare, arguments) {
            // A lone letter such as `E` or `I` is far more often a variable than a constant.
            (_, 0) if qualified.is_none() && bare.len() == 1 => return None,
            ("log", 1) if qualified.is_some() => Some(Operation::Builtin(B::LN)),
            ("logf" | "logl", 1) => Some(Operation::Builtin(B::LN)),
            ("INT", 1) => Some(Operation::Builtin(B::FLOOR)),
            ("root", 1) => Some(Operation::Builtin(B::SQRT)),
            ("ATAN2", 2) => {
                return Some(Advice::Write("`atan2(y, x)`; a spreadsheet takes x first"));
            }
            (_, 0) => in_mep(&lower),
            _ => in_mep(&lower).or_else(|| in_mep(lower.strip_suffix(['f', 'l'])?)),
        };
        if let Some(own) = operation.and_then(|operation| self.name_for(operation, arguments)) {
            return Some(Advice::Rename(own));
        }
        let formula = FORMULAS.iter().find(|(names, _)| names.contains(&lower.as_str()));
        let mut spellings = formula.into_iter().flat_map(|(names, _)| *names);
        if let Some(own) = spellings.find(|own| self.is_reciprocal(own) && arguments == 1) {
            return Some(Advice::Rename(own));
        }
        match (formula, operation, &*lower) {
            (Some((_, formula)), ..) if arguments > 0 => Some(Advice::Write(formula)),
            (.., "true") if arguments == 0 => Some(Advice::Rename("1")),
            (.., "false") if arguments == 0 => Some(Advice::Rename("0")),
            (_, Some(Operation::Constant(Constant::Pi)), _) => Some(Advice::Rename("acos(-1)")),
            _ if arguments > 0 && (operation.is_some() || LACKING.contains(&&*lower)) => {
                Some(Advice::Lacking)
            }
            _ => None,
        }
    }

    fn name_for(&self, operation: Operation, arguments: usize) -> Option<&'static str> {
        // Match by name first, because Tcl's `pow` and `int` are different operations from MEP's,
        // as are the trigonometric functions in degree mode.
        let mep_name = Self::MEP.entries().find(|entry| entry.operation == operation);
        let same_name = mep_name
            .map(|entry| entry.name)
            .filter(|name| self.find(name, arguments).is_some() && *name != "log");
        let mut entries = self.entries().chain(self.specialist);
        same_name.or_else(|| {
            let entry = entries.find(|entry| {
                entry.operation == operation
                    && entry.arity.accepts(arguments)
                    && entry.name.starts_with(char::is_alphabetic)
            });
            entry.map(|entry| entry.name)
        })
    }
}
