//! Random sheets, whose values may use those before them.

use astro_float_num::BigFloat;
use exprloom::vm::NumberType;
use proptest::prelude::*;
use proptest::sample::select;

use crate::reference::{Reference, TABLE};

/// A name for the reference, and how a language writes it; `#` is an operand.
type Shape = (&'static str, &'static str);

#[rustfmt::skip]
const ARITHMETIC: &[Shape] = &[
    ("+", "# + #"), ("-", "# - #"), ("*", "# * #"), ("/", "# / #"), ("negate", "-#"), ("t", "t(#)"),
    ("+", "# + #"), ("-", "# - #"), ("*", "# * #"), ("/", "# / #"), ("*", "# * #"), ("abs", "abs(#)"),
    ("<", "# < #"), (">=", "# >= #"), ("==", "# == #"), ("!=", "# != #"), ("min", "min(#, #)"),
    ("max", "max(#, #)"), ("floor", "floor(#)"), ("ceil", "ceil(#)"), ("round", "round(#)"),
    ("trunc", "trunc(#)"), ("pow", "pow(#, #)"), ("if", "if(#, #, #)"), ("if <", "if(# < #, #, #)"),
    ("if >=", "if(# >= #, #, #)"), ("if !=", "if(# != #, #, #)"),
];
const MEP: &[Shape] =
    &[("square", "#^2"), ("fifth", "#^5"), ("mod", "mod(#, #)"), ("sign", "sign(#)")];
#[rustfmt::skip]
const CEXPR: &[Shape] = &[
    ("square", "#**2"), ("fmod", "fmod(#, #)"), ("&", "# & #"), ("|", "# | #"), ("xor", "# ^ #"), ("~", "~#"),
    ("<<", "# << #"), (">>", "# >> #"), ("int8", "(int8_t)#"), ("uint8", "(uint8_t)#"), ("&&", "# && #"),
];
#[rustfmt::skip]
const FRACTIONS: &[Shape] = &[
    ("sqrt", "sqrt(#)"), ("exp", "exp(#)"), ("log10", "log10(#)"), ("log2", "log2(#)"), ("sin", "sin(#)"),
    ("cos", "cos(#)"),
];
#[rustfmt::skip]
const FLOATS: &[Shape] = &[
    ("tan", "tan(#)"), ("atan", "atan(#)"), ("atan2", "atan2(#, #)"), ("asin", "asin(#)"), ("acos", "acos(#)"),
    ("hypot", "hypot(#, #)"), ("cbrt", "cbrt(#)"), ("tanh", "tanh(#)"), ("sinh", "sinh(#)"),
    ("cosh", "cosh(#)"), ("acosh", "acosh(#)"), ("atanh", "atanh(#)"), ("asinh", "asinh(#)"),
    ("fma", "fma(#, #, #)"), ("fdim", "fdim(#, #)"), ("copysign", "copysign(#, #)"), ("ldexp", "ldexp(#, #)"),
];

const MEP_FLOATS: &[Shape] =
    &[("root", "root(#, #)"), ("logbase", "log(#, #)"), ("roundto", "round(#, #)")];

const WHOLE: &[&str] = &["0", "1", "2", "3", "4", "7", "10", "255", "1000", "30000"];
const DECIMAL: &[&str] = &["0.1", "0.3", "0.5", "0.001", "1.7", "2.5", "273.15", "0.999", "pi"];
const EXTREME: &[&str] = &["1e-30", "1e30", "1e-44", "16777217", "3e9", "1.0000002"];
const WIDE: &[&str] = &["9007199254740993", "4611686018427387904", "2147483647"];

#[derive(Clone)]
pub struct Case {
    pub number_type: NumberType,
    language: &'static str,
    /// Of `x` and `y`: the two ends, and any step.
    pub ranges: [(f64, f64, Option<f64>); 2],
    values: Vec<(Shape, [String; 4])>,
}

pub fn cases() -> impl Strategy<Value = Case> {
    prop_oneof![4 => ordinary_cases(), 1 => extreme_cases()]
}

/// One function of a huge exponent or argument. The ranges are narrow, so that the bound is close to
/// the error that is assumed there.
fn extreme_cases() -> impl Strategy<Value = Case> {
    #[rustfmt::skip]
    let shapes = select(vec![
        ("pow", "pow(#, #)"), ("pow", "pow(#, #)"), ("pow", "pow(#, #)"), ("exp", "exp(#)"),
        ("sinh", "sinh(#)"), ("sin", "sin(#)"), ("cos", "cos(#)"), ("tan", "tan(#)"),
    ]);
    let shares = (-1.0..1.0_f64, 0.0..1.0_f64);
    (any::<bool>(), shapes, shares).prop_map(|(is_double, shape, (size, share))| {
        let logarithm = size * if is_double { 700.0 } else { 85.0 };
        let (x, y) = match shape.0 {
            "pow" => {
                let twos = if is_double { 30.0 + 3.0 * share } else { 4.0 + 20.0 * share };
                ((logarithm / twos.exp2()).exp(), twos.exp2())
            }
            "exp" | "sinh" => (logarithm, 0.0),
            _ => ((logarithm * share * share).abs().exp(), 0.0),
        };
        let range = |low: f64, gaps: f64| {
            let (low, gap) = match is_double {
                true => (low, f64::EPSILON),
                false => (f64::from(low as f32), f32::EPSILON.into()),
            };
            (low, low + low.abs() * gap * gaps, None)
        };
        Case {
            number_type: if is_double { NumberType::F64 } else { NumberType::F32 },
            language: "mep",
            ranges: [
                range(x, if is_double { 2e3 } else { 2.0 }),
                range(y, if is_double { 2e3 } else { 30.0 }),
            ],
            values: vec![(shape, ["x", "y", "x", "y"].map(str::to_owned))],
        }
    })
}

fn ordinary_cases() -> impl Strategy<Value = Case> {
    use NumberType as N;
    let types = [N::F64, N::F64, N::F32, N::F32, N::Q16_16, N::Q16_16, N::I32, N::I64];
    (select(types.to_vec()), select(vec!["mep", "cexpr"])).prop_flat_map(
        |(number_type, language)| {
            let (is_float, is_whole) =
                (matches!(number_type, N::F64 | N::F32), matches!(number_type, N::I32 | N::I64));
            let only = |wanted: bool, items: &'static [Shape]| if wanted { items } else { &[] };
            let ln: &[Shape] =
                if language == "mep" { &[("ln", "ln(#)")] } else { &[("ln", "log(#)")] };
            let shapes = [
                ARITHMETIC,
                if language == "mep" { MEP } else { CEXPR },
                only(!is_whole, FRACTIONS),
                only(!is_whole, ln),
                only(is_float, FLOATS),
                only(is_float && language == "mep", MEP_FLOATS),
            ];
            let shapes = Vec::from_iter(
                shapes.concat().into_iter().filter(|shape| !(is_whole && shape.0 == "t")),
            );
            let literals = [
                WHOLE,
                if is_whole { &[] } else { DECIMAL },
                if is_float {
                    EXTREME
                } else if number_type == N::I64 {
                    WIDE
                } else {
                    &[]
                },
            ]
            .concat();
            let sizes = literals
                .iter()
                .filter_map(|literal| literal.parse::<f64>().ok())
                .filter(|size| *size < 1e18 || is_float);
            let ends = select(Vec::from_iter(sizes.flat_map(|size| [size, size, -size])));
            let steps =
                select(vec![None, None, None, Some(1.0), Some(if is_whole { 4.0 } else { 0.25 })]);
            let range =
                (ends.clone(), ends, steps).prop_map(|(a, b, step): (f64, f64, Option<f64>)| {
                    let is_plain =
                        [a, b].iter().all(|end| end.abs() < 1e5 && (4.0 * end).fract() == 0.0);
                    (a.min(b), a.max(b), step.filter(|_| is_plain))
                });
            let values = proptest::collection::vec((select(shapes), any::<[(u8, u8); 4]>()), 1..8);
            ([range.clone(), range], values).prop_map(move |(ranges, values)| {
                let operand =
                    |count: usize, (kind, pick): (u8, u8)| match (kind % 10, usize::from(pick)) {
                        (0..=2, _) if count > 0 => format!("v{}", count - 1),
                        (3..=4, pick) if count > 0 => format!("v{}", pick % count),
                        (0..=6, pick) => ["x", "x", "y"][pick % 3].to_owned(),
                        (_, pick) => literals[pick % literals.len()].to_owned(),
                    };
                let value = |(count, (shape, picks)): (usize, (Shape, [(u8, u8); 4]))| {
                    (shape, picks.map(|pick| operand(count, pick)))
                };
                Case {
                    number_type,
                    language,
                    ranges,
                    values: values.into_iter().enumerate().map(value).collect(),
                }
            })
        },
    )
}

impl Case {
    pub fn text(&self) -> String {
        let mut text = format!("language {}\n", self.language);
        for (name, (low, high, step)) in ["x", "y"].into_iter().zip(self.ranges) {
            text += &format!(
                "input {name} in {low:e}..{high:e}{}\n",
                step.map(|step| format!(" step {step}")).unwrap_or_default()
            );
        }
        for (count, ((_, shape), operands)) in self.values.iter().enumerate() {
            let formula = operands
                .iter()
                .fold((*shape).to_owned(), |text, operand| text.replacen('#', operand, 1));
            text += &format!("v{count} = {formula}\n");
        }
        text += &format!("table t(u) = {}\n", TABLE.map(|(x, y)| format!("{x}: {y}")).join(", "));
        text.replace(
            "\ntable",
            if text.contains(" t(v") || text.contains("= t(") { "\ntable" } else { "\n#" },
        ) + &format!("output z = v{}\n", self.values.len() - 1)
    }

    /// The numbers that the sheet names, since things happen next to them.
    pub fn landmarks(&self) -> Vec<f64> {
        let operands = self.values.iter().flat_map(|value| &value.1);
        operands.filter_map(|operand| operand.parse().ok()).chain([0.0, 0.3, 1.0, 3.0]).collect()
    }

    pub fn real_value(
        &self,
        inputs: &[BigFloat; 2],
        reference: &mut Reference,
    ) -> Option<BigFloat> {
        let mut known: Vec<Option<BigFloat>> = Vec::new();
        for ((name, shape), operands) in &self.values {
            let [a, b, c, d] =
                operands.each_ref().map(|operand| match (&**operand, operand.strip_prefix('v')) {
                    ("x", _) => Some(inputs[0].clone()),
                    ("y", _) => Some(inputs[1].clone()),
                    (_, Some(count)) => known[count.parse::<usize>().unwrap()].clone(),
                    (literal, _) => Some(reference.number(literal)),
                });
            let zero = reference.exactly(0.0);
            let value = || match (*name, name.strip_prefix("if ")) {
                (_, Some(test)) => {
                    if reference.apply(test, &a?, &b?)?.is_zero() {
                        d
                    } else {
                        c
                    }
                }
                ("if", _) => {
                    if reference.order(&a?, &zero)? == 0 {
                        c
                    } else {
                        b
                    }
                }
                ("fma", _) => {
                    let product = reference.apply("*", &a?, &b?)?;
                    reference.apply("+", &product, &c?)
                }
                ("&&", _) => {
                    if reference.order(&a?, &zero)? == 0 {
                        Some(zero)
                    } else {
                        reference.apply("!=", &b?, &zero)
                    }
                }
                _ if shape.matches('#').count() == 1 => reference.apply(name, &a?, &zero),
                _ => reference.apply(name, &a?, &b?),
            };
            known.push(value());
        }
        known.pop()?
    }
}

impl std::fmt::Debug for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "in {}:\n{}", self.number_type, self.text())
    }
}
