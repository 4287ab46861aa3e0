//! Seeded random formulas.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

pub const VARIABLES: [&str; 3] = ["x", "y", "z"];

pub fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Formulas made by filling the `#`s of the patterns with smaller ones.
pub fn formulas(
    leaves: &'static [&str],
    patterns: &'static [&str],
) -> impl Strategy<Value = String> {
    select(leaves).prop_map(str::to_owned).prop_recursive(5, 40, 3, move |inner| {
        (select(patterns), [inner.clone(), inner.clone(), inner]).prop_map(|(pattern, parts)| {
            let pieces = pattern.split('#').zip(parts.iter().map(String::as_str).chain([""]));
            let count = pattern.matches('#').count();
            pieces
                .enumerate()
                .flat_map(|(at, (piece, part))| [piece, if at < count { part } else { "" }])
                .collect()
        })
    })
}

pub fn mep() -> impl Strategy<Value = String> {
    formulas(
        &[
            "x", "y", "z", "x", "y", "0", "1", "2", "3", "7", "0.1", "2.5", "1e3", "pi", "(x+y)",
            "x*y",
        ],
        &[
            "#+#",
            "#-#",
            "#*#",
            "#/#",
            "#+#",
            "#-#",
            "#*#",
            "(#)",
            "(#)*(#)",
            "(#)-(#)",
            "-#",
            "+#",
            "#^#",
            "(#)^2",
            "(#)^5",
            "(#) mod (#)",
            "(#)!",
            "(#)%",
            "#*2(#)",
            "(#)(#)",
            "(#<#)",
            "(#>=#)",
            "(#==#)",
            "(# != #)",
            "if(#,#,#)",
            "if(#<y,#,#)",
            "sqrt(#)",
            "abs(#)",
            "sin(#)",
            "exp(#)",
            "floor(#)",
            "min(#,#,#)",
            "max(#,#)",
            "clamp(#,#,#)",
            "atan2(#,#)",
            "root(#,#)",
            "cbrt(#)",
            "log2(#)",
            "log(#)",
            "pow(#,#)",
            "ncr(#,#)",
        ],
    )
}

pub fn values() -> impl Strategy<Value = [f64; 3]> {
    let value = prop_oneof![4 => -4.0..4.0, 2 => select(&[0.0, -0.0, 1.0, 2.0, -3.0, 1e300][..])];
    [value.clone(), value.clone(), value]
}

/// Any sequence of the pieces, which is seldom grammatical.
pub fn soup(pieces: &'static [&str]) -> impl Strategy<Value = String> {
    let piece = prop_oneof![15 => select(pieces).prop_map(str::to_owned), 1 => any::<char>().prop_map(String::from)];
    proptest::collection::vec(piece, 0..24).prop_map(|pieces| pieces.concat())
}

pub const ASCIIMATH_PIECES: &[&str] = &[
    "x",
    "y",
    "2",
    "1.5",
    ".",
    " ",
    " ",
    "+",
    "-",
    "=",
    ",",
    ",",
    "(",
    "(",
    ")",
    ")",
    "[",
    "]",
    "{",
    "}",
    "{:",
    ":}",
    "|",
    "|",
    "/",
    "^",
    "_",
    "sin",
    "log",
    "f",
    "g",
    "sqrt",
    "root",
    "frac",
    "hat",
    "ubrace",
    "sum",
    "lim",
    "bb",
    "abs",
    "\"",
    "text",
    "color",
    "id",
    "dx",
    "'",
    "<",
    "&",
    "\\",
    ";",
    ";;",
    "[|",
    "|]",
    "if",
    "!",
    "|__",
    "__|",
    "mod",
    "cancel",
    "overset",
    "alpha",
    "(:",
    ":)",
    "quad",
    "[(1,2),(3,4)]",
];

/// Bits, with every NaN alike: their payloads differ between processors.
pub fn bits(value: f64) -> u64 {
    if value.is_nan() { u64::MAX } else { value.to_bits() }
}

pub fn emexpr() -> impl Strategy<Value = String> {
    let expression = || {
        formulas(
            &["x", "y", "z", "x", "y", "0", "1", "2", "3", "7", "2.5", "1e2", "PI", "tick", "x*y"],
            &[
                "#+#",
                "#-#",
                "#*#",
                "#/#",
                "#%#",
                "#+#",
                "#*#",
                "(#)",
                "(#)*(#)",
                "(#)-(#)",
                "-#",
                "+#",
                "!#",
                "~#",
                "#^#",
                "(#)^3",
                "#^(2)",
                "#^+2",
                "#<#",
                "#>=#",
                "#==#",
                "# != #",
                "#&&#",
                "#||#",
                "#^^#",
                "#&#",
                "#|#",
                "-(#,#)",
                "&&(#,#,#)",
                "||#",
                "if(#,#,#)",
                "if(#<y,#,#)",
                "sqrt(#)",
                "# abs",
                "# K ",
                "min(#,#,#)",
                "max(#)",
                "fma(#,#,#)",
                "pow(#,#)",
                "mean(#,#,#)",
                "mean(#)",
                "log(#)",
            ],
        )
    };
    let statement = (select(&["", "", "x = ", "z="][..]), expression())
        .prop_map(|(target, value)| target.to_owned() + &value);
    proptest::collection::vec(statement, 1..3).prop_map(|statements| statements.join("; "))
}

pub const INFIX_PIECES: &[&str] = &[
    "x", "y", "w", "1", "2.5", "1e", ".", " ", " ", "+", "-", "*", "/", "^", "!", "%", "<", "=",
    "==", "&&", "(", "(", ")", ")", ",", ";", "if(", "sin", "max(", " K", "PI", " mod ", "[", "]",
    "²", "×", "\u{200B}", "\\", "{", "}", "$", "\"", "?", ":", "\n",
];

pub const MEVAL_PIECES: &[&str] = &[
    "x", "ab", "é", "2", "1.5", " ", "+", "-", "/", "<", "<=", "(", ")", "|", "{", "{", "}", "}",
    "^", "_", "\\", "\\sin", "\\{", "&", "&alpha;", "&#x3c;", "&#0;", ";", "<b>", "</b>", "<i>",
    "<script>", "\"", "'", "!",
];

/// Any text at all, from the pieces of the language that is to read it.
pub fn any_text() -> impl Strategy<Value = String> {
    prop_oneof![soup(ASCIIMATH_PIECES), soup(MEVAL_PIECES), soup(INFIX_PIECES)]
}

pub const TCL_VARIABLES: &[(&str, &str)] = &[
    ("n", "7"),
    ("r", "-2.50"),
    ("big", "-340282366920938463463374607431768211457"),
    ("s", "a b"),
    ("t(7)", " 0x10 "),
];

pub fn tcl() -> impl Strategy<Value = String> {
    formulas(
        &[
            "0",
            "1",
            "2",
            "3",
            "5",
            "12",
            "100",
            "255",
            "017",
            "0x1F",
            "0b101",
            "0o7",
            "9223372036854775807",
            "9223372036854775808",
            "9007199254740993",
            "123456789012345678901234567890",
            "0.5",
            "2.0",
            "1.",
            "2.5e-7",
            "1e17",
            "1e308",
            "Inf",
            "$n",
            "$n",
            "$r",
            "$big",
            "$t($n)",
            "${s}",
            "\"$n\"",
            "\"${n}0\"",
            "\" 3 \"",
            "{4}",
            "{a b}",
            "\"\\x31\"",
            "yes",
            "f",
            "[expr {$n * 2}]",
            "08",
            "(-1)",
            "(-7)",
        ],
        &[
            "#+#",
            "#-#",
            "#*#",
            "#/#",
            "#%#",
            "#+#",
            "#-#",
            "#*#",
            "(#)",
            "(#)*(#)",
            "(#)/(#)",
            "-#",
            "+#",
            "!#",
            "~#",
            "(#)**(2)",
            "((#)**3)",
            "((#)**-1)",
            "((#)**0.5)",
            "(2**(int(#)%70))",
            "((#)<<((#)%70))",
            "((#)>>(#))",
            "#&#",
            "#|#",
            "#^#",
            "#<#",
            "#<=#",
            "#>#",
            "#>=#",
            "#==#",
            "# != #",
            "# eq #",
            "# ne #",
            "# in {1 2 {a b} 7}",
            "# ni #",
            "#&&#",
            "#||#",
            "(# ? # : #)",
            "abs(#)",
            "int(#)",
            "wide(#)",
            "entier(#)",
            "round(#)",
            "floor(#)",
            "ceil(#)",
            "double(#)",
            "bool(#)",
            "isqrt(#)",
            "sqrt(#)",
            "exp(#)",
            "log(#)",
            "log10(#)",
            "sin(#)",
            "cos(#)",
            "tan(#)",
            "asin(#)",
            "acos(#)",
            "atan(#)",
            "sinh(#)",
            "cosh(#)",
            "tanh(#)",
            "atan2(#,#)",
            "hypot(#,#)",
            "pow(#,#)",
            "fmod(#,#)",
            "min(#,#,#)",
            "max(#,#)",
            "max(#)",
            "srand(int(#))",
        ],
    )
}

/// AsciiMath with sums, cases and chains. `f` and `g` are for [`DEFINITIONS`].
pub fn series() -> impl Strategy<Value = String> {
    formulas(
        &["x", "y", "z", "1", "2", "3", "0.5", "(1+1)"],
        &[
            "(#+#)",
            "(#-#)",
            "((#)*(#))",
            "((#)/(#))",
            "((#)^(#))",
            "sqrt(#)",
            "abs(#)",
            "(#<#<#)",
            "({(#, if # > 1), (#, \"otherwise\"):})",
            "(sum_(k=1)^3 k*(#))",
            "(prod_(j=-1)^(1+1) (j+#))",
            "(sum_(k=1)^2 sum_(j=k)^(k+1) (x^j+#))",
            "(sum_(k=0)^(\"min\"(3, #)) k)",
            "f(#)",
            "g(#)",
        ],
    )
}

pub const DEFINITIONS: [&str; 3] =
    ["f(p) = sum_(k=1)^(\"min\"(p, 4)) k y", "g(p) = x^p + n", "n = 1 + 2"];

/// MEP that is smooth wherever it is defined, but for a few corners.
pub fn smooth() -> impl Strategy<Value = String> {
    formulas(
        &["x", "x", "x", "y", "0", "1", "2", "3", "0.5", "pi", "e", "2x"],
        &[
            "#+#",
            "#-#",
            "#*#",
            "#/#",
            "(#)*(#)",
            "(#)/(#)",
            "(-(#))",
            "(#)^2",
            "(#)^3",
            "(#)^(#)",
            "(#)^-1",
            "e^(#)",
            "sqrt(#)",
            "exp(#)",
            "ln(#)",
            "sin(#)",
            "cos(#)",
            "atan(#)",
            "tanh(#)",
            "hypot(#,#)",
            "atan2(#,#)",
            "abs(#)",
            "min(#,#)",
            "max(#,#,#)",
            "if(#<y,#,#)",
            "clamp(#,#,#)",
            "((#)%)",
        ],
    )
}
