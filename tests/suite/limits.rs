//! Large and hostile formulas, on a small stack.

use exprloom::analysis::Question;
use exprloom::vm::{self, Table};
use exprloom::workbench::Engine;
use exprloom::{
    Code, Definition, Diagnostic, Document, Formula, Image, Language, Markup, Options, Precedence,
    Sheet, Symbols, tcl,
};

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

fn refusal(options: impl Into<Options>, text: &str) -> Option<Code> {
    Formula::parse(options, text).err().map(|error| error.code())
}

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), core, &close.repeat(depth)].concat()
}

#[test]
fn nesting_stops_at_the_limit() {
    on_small_stack(|| {
        let textbook = Options::new(Language::Mep).precedence(Precedence::Textbook);
        for (open, close) in [("(", ")"), ("-", ""), ("1^", ""), ("abs(", ")")] {
            let formula = Formula::parse(&textbook, nested(open, "1", close, 1000)).unwrap();
            assert_eq!(formula.eval(&[]).unwrap(), 1.0);
            assert_eq!(refusal(&textbook, &nested(open, "1", close, 1001)), Some(Code::TooDeep));
        }
        for (open, close) in [("(", ")"), ("sqrt ", ""), ("a^", ""), ("|", "|"), ("sin ", "")] {
            let formula =
                Formula::parse(Language::AsciiMath, nested(open, "x", close, 1000)).unwrap();
            assert!(formula.render(Markup::MathMl).contains("<mi>x</mi>"));
            assert_eq!(
                refusal(Language::AsciiMath, &nested(open, "x", close, 1001)),
                Some(Code::TooDeep)
            );
        }
    });
}

#[test]
fn a_raised_limit_needs_no_more_stack() {
    on_small_stack(|| {
        let options = Options::new(Language::Mep).max_depth(usize::MAX);
        let formula = Formula::parse(options, nested("(x-", "1", ")", 50_000)).unwrap();
        assert_eq!(formula.eval(&[("x", 1.0)]).unwrap(), 1.0);
    });
}

#[test]
fn an_overlong_text_is_refused() {
    for &language in Language::ALL {
        assert_eq!(refusal(language, &"1".repeat((1 << 20) + 1)), Some(Code::TooLong));
    }
}

#[test]
fn a_flat_chain_is_not_nesting() {
    on_small_stack(|| {
        let formula = Formula::parse(Language::Mep, "x+".repeat(200_000) + "0").unwrap();
        assert_eq!(formula.eval(&[("x", 2.0)]).unwrap(), 400_000.0);
    });
}

#[test]
fn a_formula_of_a_mebibyte_is_walked_printed_and_transformed() {
    on_small_stack(|| {
        let terms = (1 << 20) / 4;
        let formula: Formula = ("x*y+".repeat(terms - 1) + "x*y").parse().unwrap();
        assert_eq!(formula.meaning().unwrap().root().walk().count(), 2 * (4 * terms - 1));
        assert!(
            formula.notation().root().fold(|_, sizes| 1 + sizes.iter().sum::<usize>()) > 4 * terms
        );

        let replaced = formula.substitute(&[("x", &"z - 1".parse().unwrap())]).unwrap();
        assert_eq!(replaced.to_string().len(), "(z - 1)*y + ".len() * terms - 3);
        assert_eq!(replaced.eval(&[("y", 1.0), ("z", 3.0)]).unwrap(), 2.0 * terms as f64);
    });
}

#[test]
fn a_long_formula_is_differentiated_unless_its_derivative_is_too_large() {
    on_small_stack(|| {
        let joined =
            |sign, count| Vec::from_iter((1..=count).map(|k| format!("sin(x + {k})"))).join(sign);
        let derivative = |text: String| text.parse::<Formula>().unwrap().differentiate("x");
        assert!(derivative(joined("+", 10_000)).unwrap().to_string().ends_with("+ cos(x + 10000)"));
        assert_eq!(derivative(joined("*", 2000)).unwrap_err().code(), Code::TooMuchExpansion);

        let large: Formula = ("x+".repeat(2000) + "x").parse().unwrap();
        assert_eq!(large.substitute(&[("x", &large)]).unwrap_err().code(), Code::TooMuchExpansion);
    });
}

#[test]
fn many_variables_and_constants_and_far_jumps_fit_an_image() {
    let names: Vec<String> = (0..20_000).map(|index| format!("v{index}")).collect();
    let sum: String =
        names.iter().zip(1..).map(|(name, factor)| format!("+max({name},{factor})")).collect();
    let formula = Formula::parse(Language::Mep, format!("if(v0, {sum}, -1)")).unwrap();
    let image = formula.compile::<f64>(&Symbols::new()).unwrap().image();

    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let bindings = Table::new(&names).library(<f64 as vm::Number>::LIBRARY);
    let program = vm::Program::load(&image, &bindings).unwrap();
    assert_eq!(program.run(&mut vec![1.0; 20_000], &mut [0.0; 2]), Ok(200_010_000.0));
    assert_eq!(program.run(&mut vec![0.0; 20_000], &mut [0.0; 2]), Ok(-1.0));
}

#[test]
fn definitions_that_double_are_stopped() {
    on_small_stack(|| {
        let doubling =
            (1..60).map(|level| format!("f{level}(x) = f{0}(x) + f{0}(x + 1)", level - 1));
        let definitions = doubling
            .chain(["f0(x) = x".to_owned()])
            .map(|text| Definition::parse(Language::Mep, text).unwrap());
        let symbols = definitions.fold(Symbols::<f64>::new(), Symbols::define);
        let compile = |text| Formula::parse(Language::Mep, text).unwrap().compile(&symbols);
        assert_eq!(compile("f10(0)").unwrap().eval(&[]).unwrap(), 5120.0);
        assert_eq!(compile("f59(0)").unwrap_err().code(), Code::TooMuchExpansion);
    });
}

#[test]
fn diagnostics_past_twenty_are_counted() {
    let error = exprloom::eval(&("-2^2+".repeat(30) + &"w+".repeat(25) + "1")).unwrap_err();
    let [shown @ .., rest] = error.diagnostics() else { panic!() };
    assert_eq!(shown.iter().filter(|found| found.code() == Code::UnknownVariable).count(), 20);
    assert_eq!((shown.len(), rest.message()), (20, "35 more problems not shown"));
}

/// Shapes that nest or repeat, each `count` times.
fn shapes(count: usize) -> Vec<String> {
    let nestings = [
        ("(", ")"),
        ("{", "}"),
        ("-", ""),
        ("x^", ""),
        ("x**", ""),
        ("sqrt ", ""),
        ("abs(", ")"),
        ("(|", ""),
        ("x^{", "}"),
        ("1?1:", ""),
        ("[expr {", "}]"),
        ("sum_(k=1)^2 ", ""),
        ("x+", ""),
        ("x/", ""),
        ("x<", ""),
        ("x=x;", ""),
        ("x_", ""),
        ("x_1 hat ", ""),
        ("²", ""),
        ("é", ""),
        ("1_", ""),
        ("not ", ""),
        ("√", ""),
        ("x–", ""),
        ("sum_(k=1)^1 x ", ""),
    ];
    nestings.iter().map(|(open, close)| nested(open, "1", close, count)).collect()
}

fn through_every_output(options: &Options, text: &str) {
    let formula = Formula::parse_leniently(options, text);
    let is_drawn = [Markup::MathMl, Markup::Html, Markup::Latex]
        .map(|markup| !formula.render(markup).is_empty());
    assert!(is_drawn == [true; 3] || !formula.diagnostics().is_empty());
    let outcome = match options.language() {
        Language::Tcl => tcl::Program::compile(&formula, &[])
            .and_then(|program| program.eval(&mut tcl::Scope::new()))
            .map(drop),
        _ => formula.compile::<f64>(&Symbols::new()).and_then(|program| {
            assert!(Image::read(&program.image()).is_ok());
            program.evaluator().eval().map(drop)
        }),
    };
    assert!(outcome.err().is_none_or(|error| !error.first().labels().is_empty()));
}

#[test]
fn no_shape_overflows_a_small_stack_in_any_language_or_output() {
    on_small_stack(|| {
        for &language in Language::ALL {
            let options = Options::new(language)
                .precedence(Precedence::Textbook)
                .allow(Code::Unused)
                .max_expansion(10_000);
            [120, 990, 4000]
                .into_iter()
                .flat_map(shapes)
                .for_each(|text| through_every_output(&options, &text));
        }
    });
}

#[test]
fn ten_times_a_flat_shape_allocates_about_ten_times_as_much() {
    for &language in Language::ALL {
        let options = Options::new(language).max_depth(100).max_expansion(1000);
        for (small, large) in shapes(150).into_iter().zip(shapes(1500)) {
            let allocated = |text| {
                allocation_counter::measure(|| through_every_output(&options, text)).bytes_total
            };
            let [few, many] = [&small, &large].map(|text| allocated(text));
            assert!(many < 20 * few, "{language} {}: {few}, then {many}", &small[..24]);
        }
    }
}

#[test]
fn long_spellings_and_many_indices_count_towards_the_expansion() {
    let refusal = |text: String| {
        let formula = Formula::parse(Options::new(Language::AsciiMath).max_expansion(10_000), text);
        formula.unwrap().compile::<f64>(&Symbols::new()).err().map(|error| error.code())
    };
    assert_eq!(refusal("sum_(k=1)^5000 \"name\"".to_owned()), None);
    for text in [
        format!("sum_(k=1)^5000 \"{}\"", "a".repeat(1000)),
        format!("sum_(k=1)^5000 0.{}", "1".repeat(1000)),
        "sum_(k=1)^1 ".repeat(1000) + "x",
    ] {
        assert_eq!(refusal(text), Some(Code::TooMuchExpansion));
    }
}

#[test]
fn tcl_limits_its_strings_and_its_work_on_large_values() {
    let twice = [Definition::parse(Language::Tcl, "twice(x) = \"$x$x\"").unwrap()];
    let outcome = |text: String| {
        let program = tcl::Program::compile(&Formula::parse(Language::Tcl, text).unwrap(), &twice);
        let result = program.unwrap().eval(&mut tcl::Scope::new());
        result.map_or_else(|error| error.code().to_string(), |value| value.to_string())
    };
    let megabyte = nested("twice(", "{a}", ")", 20);
    assert_eq!(outcome(format!("{megabyte} eq {{b}}")), "0");
    assert_eq!(outcome(format!("twice({megabyte})")), "E0601");
    assert_eq!(outcome(format!("({megabyte} < {{b}}) + ").repeat(400) + "0"), "E0605");
    assert_eq!(outcome(format!("max({}0) > 0", "1 << 999999, ".repeat(100))), "1");
    assert_eq!(outcome(format!("max({}0) > 0", "1 << 999999, ".repeat(5000))), "E0605");
}

#[test]
fn no_shape_overflows_the_default_stack_with_pest() {
    for language in [Language::Mep, Language::AsciiMath, Language::AsciiMath2Ml, Language::MEval] {
        let options = Options::new(language).engine(Engine::Pest).max_expansion(10_000);
        [190, 1000]
            .into_iter()
            .flat_map(shapes)
            .for_each(|text| through_every_output(&options, &text));
    }
}

#[test]
fn sheets_documents_macros_and_the_analysis_refuse_what_passes_their_limits() {
    let lines = |count, line: &dyn Fn(usize) -> String| String::from_iter((0..count).map(line));
    let passes = |error: &Diagnostic, limit: &str| {
        assert!(error.code() == Code::TooLong && error.message().contains(limit), "{error}");
    };
    let long = format!("y = 0{}\n", "+1".repeat(50_000));
    for (text, limit) in [
        ("#".repeat((1 << 23) + 1), "8388608 bytes"),
        ("a=1\n".repeat(250_001), "250000 statements"),
        (long + &"example gives y = 1\n".repeat(1000), "its size is 999"),
    ] {
        passes(Sheet::parse(Language::Mep, text).unwrap_err().first(), limit);
    }
    for (text, limit) in [
        (" ".repeat((1 << 23) + 1), "8388608 bytes"),
        ("```am\n".to_owned() + &"x\n".repeat(250_001), "250000 formulas"),
        (format!("`${}$`", "x".repeat(1 << 20)), "1048576 bytes of formulas"),
        ("`$=1$` ".repeat(10_001), "10000 values"),
    ] {
        let [error] = &Document::parse(Language::Mep, text).check::<f64>(&Symbols::new())[..]
        else {
            panic!("{limit}")
        };
        passes(error, limit);
    }
    let wide =
        Sheet::parse(Language::Mep, lines(3, &|at| format!("y{at} = {}1\n", " ".repeat(1 << 19))));
    passes(wide.unwrap().work::<f64>(&Symbols::new(), &[]).unwrap_err().first(), "1048576 bytes");
    let macros = Options::new(Language::AsciiMath).macros("#".repeat((1 << 18) + 1));
    passes(macros.unwrap_err().first(), "262144 bytes");

    let pairs = lines(1001, &|at| format!("input x{at} in 0..1\ny{at} = x{at}\n"));
    let analysis = Sheet::parse(Language::Mep, pairs)
        .unwrap()
        .analyze::<f32>(&Symbols::new(), &Question::new());
    passes(analysis.unwrap_err().first(), "1001 inputs times 1001 outputs");
}
