//! The public IR: views, the builder, and formulas as text.

use exprloom::ir::{Constant, HostOperation, MeaningKind, NotationKind, Operation, Visit};
use exprloom::vm::{Builtin, Dynamic, Number};
use exprloom::{
    Builder, Code, Diagnostic, Formula, Language, Markup, Options, Precedence, Symbols,
};
use proptest::prelude::*;

use crate::generate::{self, VARIABLES, bits, config};
use crate::support::{check, codes};

/// `None` for what a builder cannot make.
pub fn rebuilt(formula: &Formula) -> Option<Formula> {
    let mut builder = Builder::new(formula.source().clone());
    let root = formula.meaning().ok()?.root().fold(|node, children: Vec<Option<_>>| {
        let children = children.into_iter().collect::<Option<Vec<_>>>()?;
        Some(match node.kind() {
            MeaningKind::Number(spelling) => builder.number(spelling, node.span()),
            MeaningKind::Variable(name) => builder.variable(name, node.span()),
            MeaningKind::Operation(operation) => builder.apply(operation, &children, node.span()),
            MeaningKind::Call(name) => builder.call(name, &children, node.span()),
            _ => return None,
        })
    })?;
    builder.finish(root).ok()
}

/// The formula, itself rebuilt, and that read back under each precedence.
fn copies(formula: Formula) -> Option<[Formula; 4]> {
    let copy = rebuilt(&formula)?;
    let read = |precedence| {
        let read =
            Formula::parse(Options::new(Language::Mep).precedence(precedence), copy.to_string())
                .unwrap();
        assert!(read.diagnostics().is_empty(), "{copy}: {:?}", read.diagnostics());
        read
    };
    Some([formula, read(Precedence::Mep), read(Precedence::Textbook), copy])
}

fn agree<T: Number, R: PartialEq + std::fmt::Debug>(
    formula: Formula,
    symbols: &Symbols<T>,
    values: &[T],
    show: impl Fn(T) -> R,
) {
    let Some(copies) = copies(formula) else { return };
    let result = |formula: &Formula| {
        formula.compile(symbols).map(|program| program.eval(values).map(&show).ok()).ok()
    };
    // What the original's language refuses, MEP may still have.
    let Some(expected) = result(&copies[0]) else { return };
    for copy in &copies[1..] {
        assert_eq!(result(copy).as_ref(), Some(&expected), "{} became {copy}", copies[0]);
    }
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn mep_survives_the_builder_and_its_own_text(text in generate::mep(), values in generate::values(), degrees: bool) {
        let formula = Formula::parse(Options::new(Language::Mep).degrees(degrees), text).unwrap();
        prop_assert!(rebuilt(&formula).is_some());
        agree(formula, &Symbols::new().variables(VARIABLES), &values, bits);
    }

    #[test]
    fn so_does_emexpr(text in generate::emexpr(), values in generate::values()) {
        let formula = Formula::parse(Language::EmExpr, text.rsplit(['=', ';']).next().unwrap());
        let Ok(formula) = formula else { return Ok(()) };
        let symbols = Symbols::new().variables(VARIABLES).pure_function("K", 1, |x: &[f64]| Ok(x[0] * 1e3));
        agree(formula.clone(), &symbols, &values, bits);
        agree(formula, &Symbols::new().variables(VARIABLES), &values.map(|value| value as i32), |value| value);
    }

    #[test]
    fn so_does_asciimath(text in generate::series(), values in generate::values()) {
        let formula = Formula::parse(Language::AsciiMath, text).unwrap();
        agree(formula, &Symbols::new().variables(VARIABLES), &values, bits);
    }

    #[test]
    fn so_does_tcl(text in generate::tcl()) {
        let Ok(formula) = Formula::parse(Language::Tcl, text) else { return Ok(()) };
        let values = [Dynamic::Int(7), Dynamic::Float(-2.5)];
        agree(formula, &Symbols::new().variables(["n", "r"]), &values, |value| format!("{value:?}"));
    }
}

#[test]
fn a_built_formula_displays_as_plain_mep() {
    check(
        r#"mep -2^2 + (a*b) - (c - d)/2x ⇒ (-2)^2 + a*b - (c - d)/2*x
        mep max(a, b, 010) + max(c)   ⇒ max(max(a, b), 10) + c
        mep 5% - 3! + `e`*e           ⇒ (5%) - 3! + `e`*e()
        emexpr log(x) % E + !y        ⇒ fmod(ln(x), e) + (not(y))
        tcl 0x10 + 010 + $x**2        ⇒ 16 + 8 + x^+2
        tcl ${a b} && $t(1)           ⇒ `a b` and `t(1)`
        asciimath sum_(k=-1)^1 k a_k  ⇒ -1*`a_-1` + 0*a_0 + 1*a_1
        asciimath 0 < α <= 1          ⇒ ((0 < alpha) != 0)*((alpha <= 1) != 0)
        asciimath log_b "x`y"         ⇒ log(`x``y`, b)"#,
        |line| {
            let (language, text) = line.split_once(' ').unwrap();
            rebuilt(&Formula::parse(Language::from_name(language).unwrap(), text).unwrap())
                .unwrap()
                .to_string()
        },
    );
}

#[test]
fn a_parsed_formula_displays_as_its_source() {
    assert_eq!(Formula::parse(Language::AsciiMath, " 1/2  x").unwrap().to_string(), " 1/2  x");
    assert_eq!("2^3".parse::<Formula>().unwrap().eval(&[]).unwrap(), 8.0);
    assert_eq!("2^".parse::<Formula>().unwrap_err().code(), Code::MissingOperand);
}

#[test]
fn the_view_names_operations_by_what_they_mean() {
    let kinds = |language, text: &str| {
        let meaning = Formula::parse(language, text).unwrap().meaning().unwrap();
        let entered = meaning.root().walk().filter_map(|visit| match visit {
            Visit::Enter(node) => Some(format!("{:?} {}", node.kind(), &text[node.span()])),
            _ => None,
        });
        entered.collect::<Vec<_>>()
    };
    let logarithm =
        |builtin| format!("{:?} log(x)", MeaningKind::Operation(Operation::Builtin(builtin)));
    assert_eq!(kinds(Language::Mep, "log(x)")[0], logarithm(Builtin::LOG10));
    assert_eq!(kinds(Language::EmExpr, "log(x)")[0], logarithm(Builtin::LN));
    assert_eq!(
        kinds(Language::EmExpr, "y = 2*PI; f(y)"),
        [
            "Sequence y = 2*PI; f(y)",
            r#"Assign("y") y = 2*PI"#,
            "Operation(Multiply) 2*PI",
            r#"Number("2") 2"#,
            "Operation(Constant(Pi)) PI",
            r#"Call("f") f(y)"#,
            r#"Variable("y") y"#
        ]
    );
    assert_eq!(kinds(Language::Tcl, "$a eq {b}")[2], r#"Text("b") {b}"#);
    let integral = Formula::parse(Language::AsciiMath, "int x").unwrap();
    assert_eq!(integral.meaning().unwrap_err().code(), Code::NoValue);
}

#[test]
fn every_language_has_a_view_of_its_notation() {
    for (language, text) in
        [(Language::AsciiMath, "x^2/y"), (Language::Mep, "x^2/y"), (Language::Tcl, "$x**2/$y")]
    {
        let notation = Formula::parse(language, text).unwrap().notation();
        let sketch = notation.root().fold(|node, parts: Vec<String>| match node.kind() {
            NotationKind::Atom(_, glyph) => glyph.to_owned(),
            NotationKind::Fraction => format!("[{}]", parts.join(" over ")),
            NotationKind::Superscript(_) => parts.join(" to the "),
            _ => parts.concat(),
        });
        assert_eq!(sketch, "[x to the 2 over y]");
    }
    let atoms = Formula::parse(Language::MEval, "a b").unwrap().notation();
    assert!(atoms.root().children().all(|atom| atom.children().len() == 0));
    assert_eq!(
        Formula::parse_leniently(Language::Mep, "").notation().root().kind(),
        NotationKind::Missing
    );
}

#[test]
fn the_builder_keeps_every_mistake_for_the_end() {
    let mut builder = Builder::new("é 1x");
    let foreign = Builder::new("").number("1", 0..0);
    let parts = [
        builder.apply(Operation::Negate, &[], 0..1),
        builder.number("1x", 3..5),
        builder.variable("", 5..99),
        builder.apply(Operation::Host(HostOperation::Random), &[], 2..3),
        builder.report(Diagnostic::new(Code::UnexpectedToken, "é 1x", "of my own")),
        foreign,
    ];
    let root = builder.call("max", &parts, 4..5);
    assert_eq!(codes(&builder.finish(root).unwrap_err()), "E0204 E0110 E0302 E0107 E0507 E0201");
}

#[test]
fn a_built_formula_s_errors_point_into_its_own_source() {
    let mut builder = Builder::new("4 x DIV");
    let operands = [builder.number("4", 0..1), builder.variable("x", 2..3)];
    let root = builder.apply(Operation::Divide, &operands, 4..7);
    let formula = builder.finish(root).unwrap();
    let place = |error: exprloom::Error| error.first().labels()[0].range();
    assert_eq!(place(formula.eval(&[]).unwrap_err()), 2..3);
    assert_eq!(
        place(formula.compile::<i32>(&Symbols::new()).unwrap().eval(&[0]).unwrap_err()),
        4..7
    );
    assert!(formula.trace(&Symbols::new(), &[("x", 2.0)]).unwrap().to_string().contains("4 x /"));
}

#[test]
fn a_built_variable_is_never_a_constant() {
    let mut builder = Builder::with_options(Options::new(Language::Mep).degrees(true), "");
    let angle = builder.variable("e", 0..0);
    let operands = [
        builder.call("sin", &[angle], 0..0),
        builder.apply(Operation::Constant(Constant::E), &[], 0..0),
    ];
    let root = builder.apply(Operation::Multiply, &operands, 0..0);
    let formula = builder.finish(root).unwrap();
    assert_eq!(
        (formula.to_string(), formula.variables()),
        ("sind(`e`)*e()".to_owned(), vec!["e".to_owned()])
    );
    assert_eq!(formula.eval(&[("e", 90.0)]).unwrap(), std::f64::consts::E);
    assert_eq!(formula.render(Markup::Latex), r"\sin(e) \cdot e");
}

#[test]
fn a_part_that_doubles_meets_the_expansion_limit() {
    let double = |times| {
        let mut builder = Builder::new("x");
        let x = builder.variable("x", 0..1);
        let root = (0..times).fold(x, |part, _| builder.apply(Operation::Add, &[part, part], 0..1));
        builder.finish(root)
    };
    assert_eq!(double(10).unwrap().eval(&[("x", 1.0)]).unwrap(), 1024.0);
    assert_eq!(double(200).unwrap_err().code(), Code::TooMuchExpansion);
}

#[test]
fn a_formula_stands_in_a_configuration_file() {
    let stored =
        |formula: Formula| serde_json::to_string(&formula).map_err(|error| error.to_string());
    let read = |json| serde_json::from_str::<Formula>(json).map_err(|error| error.to_string());
    let value = |json| read(json).unwrap().eval(&[("x", 30.0)]).unwrap();

    assert_eq!(stored("2x".parse().unwrap()).unwrap(), r#""2x""#);
    let options = Options::new(Language::AsciiMath).degrees(true).decimal(',').separator(';');
    let json = stored(Formula::parse(options, "2,5 sin x").unwrap()).unwrap();
    assert_eq!((value(&json), value(r#""2x""#), value("-1.5")), (1.25, 60.0, -1.5));
    assert_eq!(value(r#"{"text": "-2^2", "precedence": "textbook"}"#), -4.0);

    assert!(read(r#""2 +""#).unwrap_err().contains("E0102"));
    assert!(read(r#"{"text": "1", "lang": "tcl"}"#).unwrap_err().contains("`language`"));
    let edited =
        Options::new(Language::Mep).grammar(include_str!("../../grammars/mep.pest")).unwrap();
    assert!(stored(Formula::parse(edited, "1").unwrap()).unwrap_err().contains("edited grammar"));
}
