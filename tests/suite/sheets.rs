//! Sheets: their statements, their mistakes, and each command.

use std::fs;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use exprloom::vm::{Number, Q16_16};
use exprloom::workbench::{self, Engine};
use exprloom::{Code, Image, Language, Markup, Options, Sheet, Source, Symbols};

use crate::support::{check, exprloom_in};

/// `SHEET ; NAME=VALUE…`, with ` / ` for a line end. Gives the outputs, and each code with its line.
fn outcome<T: Number>(case: &str) -> String {
    let mut parts = case.split(" ; ");
    let sheet = Sheet::parse_leniently(Language::Mep, parts.next().unwrap().replace(" / ", "\n"));
    let ran = sheet.compile::<T>(&Symbols::new()).and_then(|mut calculator| {
        for (name, value) in parts.map(|part| part.trim().split_once('=').unwrap()) {
            calculator.set(name, T::parse(value).unwrap())?;
        }
        let warnings = [calculator.run()?, calculator.program().warnings().to_vec()].concat();
        Ok((
            Vec::from_iter(
                calculator.outputs().map(|(name, value)| format!("{name}={}", value.display())),
            ),
            warnings,
        ))
    });
    let (outputs, diagnostics) =
        ran.unwrap_or_else(|error| (Vec::new(), error.diagnostics().to_vec()));
    let places = diagnostics.iter().map(|found| {
        let lines = found
            .labels()
            .iter()
            .map(|label| found.source().line_and_column(label.range().start).0);
        lines.fold(found.code().to_string(), |place, line| format!("{place}:{line}"))
    });
    Vec::from_iter(outputs.into_iter().chain(places)).join(" ")
}

#[test]
fn statements_work_together_in_any_order() {
    check(
        r#"y = f(a) / a = 2 / f(t) = t*k / k = 3        ⇒ y=6
        b = a*3 / c = a + 1 / a = 2                     ⇒ b=6 c=3
        y = -2^2 + 2^3^2                                ⇒ y=508
        e = 2 / table = 3 / input = 4 / y = e*table*input ⇒ y=24
        y = 1 + # one /   # two /  /   2 # three        ⇒ y=3
        input x = -1.5e1 in -20..+20 / y = x            ⇒ y=-15
        input in = 1 in 0..2 / input step / y = in*step ; step=3 ⇒ y=3
        input x in 0..1 / y = x ; x=2                   ⇒ y=2 W0204:1
        `a #b` = 2 / y = `a #b`                         ⇒ y=2
        spare = 1 / input x / f(t) = t / output y = 2   ⇒ y=2 W0109:1 W0109:2 W0109:3
        language emexpr / input E / y = E*PI/PI ; E=2   ⇒ y=2
        language meval / &alpha; = 2 / y = &alpha;^2    ⇒ y=4
        language asciimath / V_"out" = sum_(k=1)^n x_k alpha / n = 2 / x_1 = 1 / input x_2 / input alpha ; x_2=2 ; α=2 ⇒ V_out=6"#,
        outcome::<f64>,
    );
}

#[test]
fn one_bad_statement_does_not_hide_the_others() {
    check(
        "a = 1 + / input b in 1 / y = a*b*c / z = (1 + /    2 +) ⇒ E0102:1 E0901:2 E0201:3 E0102:5
        a = 1 / a = 2                                   ⇒ E0902:2:1
        a = b + 1 / b = f(1) / f(t) = t*a               ⇒ E0903:1:2:3
        y = 1 / f(t) = t*unknown                        ⇒ W0109:2 E0201:2
        input x [m] / y = x                             ⇒ E0901:1
        input x in 0...5 / y = x                        ⇒ E0901:1
        input x in 5..0 step 0 / y = x                  ⇒ E0901:1 E0901:1
        y = 1 / next y = 2                              ⇒ E0901:2
        y = 1 / language emexpr                         ⇒ E0901:2
        language tcl / y = 1                            ⇒ E0901:1
        language asciimath / rate = 1                   ⇒ E0901:2
        language asciimath / g(t^2) = x_a / input x_a   ⇒ E0901:2
        y = 1 / example z = 1 gives y = 1               ⇒ E0901:2
        table f(x) = 1: 0, 1: 2 / y = f(1)              ⇒ E0904:1:1
        input x / y = x                                 ⇒ E0201:1
        input x / y = x ; y=1                           ⇒ E0601:2
        input n / f(t) = 1/t / y = f(n) ; n=0           ⇒ E0501:2
        # nothing                                       ⇒ E0901",
        |case| outcome::<f64>(case).replace(Code::BadInput.as_str(), "E0601"),
    );
}

#[test]
fn a_fault_counts_only_where_a_result_needs_it() {
    check(
        "input n / q = 100/n / y = if(n == 0, 0, q) ; n=0 ⇒ y=0
        input n / q = 100/n / y = n != 0 and q > 1 ; n=0  ⇒ y=0
        input n / q = 100/n / y = if(n, q, 1) / output z = if(y > 1, q, 2) ; n=0 ⇒ z=2
        input n / q = 100/n / y = if(n, q, 1) / output z = if(y > 1, q, 2) ; n=5 ⇒ z=20
        input n / q = 100/n / y = if(n, 1, q) ; n=0       ⇒ E0503:2",
        outcome::<i32>,
    );
}

#[test]
fn a_value_is_calculated_once_a_run() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let symbols = Symbols::new()
        .function("adc", 0, move |_| Ok(counter.fetch_add(1, Ordering::Relaxed) as f64 + 5.0));
    let sheet =
        Sheet::parse(Language::Mep, "input a\ninput b\nr = adc()\ny = if(a, r, 0) + if(b, r, 0)")
            .unwrap();
    let mut calculator = sheet.compile(&symbols).unwrap();
    for (a, b, y, count) in
        [(0.0, 0.0, 0.0, 0), (1.0, 0.0, 5.0, 1), (0.0, 1.0, 5.0, 1), (1.0, 1.0, 10.0, 1)]
    {
        calculator.set("a", a).and(calculator.set("b", b)).and_then(|()| calculator.run()).unwrap();
        assert_eq!((calculator.get("y"), calls.swap(0, Ordering::Relaxed)), (Some(&y), count));
    }
}

#[test]
fn states_change_together_or_not_at_all() {
    let text =
        "input x\nstate a = 1\nstate b = 2\nnext a = b\nnext b = a + 0*(1/x)\noutput y = 10*a + b";
    let mut calculator =
        Sheet::parse(Language::Mep, text).unwrap().compile::<i32>(&Symbols::new()).unwrap();
    let results = [1, 0, 1, 1].map(|x| {
        calculator
            .set("x", x)
            .and_then(|()| calculator.run())
            .ok()
            .and(calculator.get("y").copied())
    });
    assert_eq!(results, [Some(12), None, Some(21), Some(12)]);
    assert_eq!(Vec::from_iter(calculator.program().variables()), ["x", "a", "b", "y"]);
}

#[test]
fn a_table_is_exact_at_its_points_or_is_refused() {
    let at = |points: &str, x: &str| format!("input x / table f(t) = {points} / y = f(x) ; x={x}");
    for (x, y) in [("-9", "0.1"), ("0.1", "0.1"), ("0.7", "0.3"), ("1.3", "-7"), ("9", "-7")] {
        let case = at("0.1: 0.1, 0.7: 0.3, 1.3: -7", x);
        assert_eq!(
            [outcome::<f64>(&case), outcome::<f32>(&case), outcome::<Q16_16>(&case)],
            [0; 3].map(|_| format!("y={y}"))
        );
    }
    assert_eq!(outcome::<Q16_16>(&at("0: 0, 30000: 10", "15000")), "y=5");
    assert_eq!(outcome::<i32>(&at("0: 0, 100000: 60000", "50000")), "y=30000");
    assert_eq!(outcome::<Q16_16>(&at("-30000: 0, 30000: 1", "0")), "E0904:2");
    assert_eq!(outcome::<f32>(&at("1: 0, 1.00000001: 1", "0")), "E0904:2");
    assert_eq!(outcome::<f64>(&at("0: 1, 1: 1", "NaN")), "E0501:3");
}

#[test]
fn a_table_takes_few_comparisons() {
    let points = Vec::from_iter((0..1000).map(|x| format!("{x}: {}", x * x))).join(", ");
    let sheet =
        Sheet::parse(Language::Mep, format!("input x\ntable f(t) = {points}\ny = f(x)")).unwrap();
    let listing = Image::read(&sheet.compile::<i32>(&Symbols::new()).unwrap().program().image())
        .unwrap()
        .to_string();
    // The first piece lies at the greatest depth, and a branch ends in the first jump.
    let way_down = listing.split_whitespace().take_while(|word| *word != "jump");
    assert!(
        matches!(way_down.filter(|word| *word == "unless").count(), 9 | 10),
        "{}",
        &listing[..600]
    );
}

#[test]
fn long_chains_stay_small_or_are_refused() {
    let chain = |count: usize, step: &str| {
        let steps = (0..count).map(|at| {
            step.replace('#', &at.to_string()).replace('@', &(at + 1).to_string()) + "\n"
        });
        Sheet::parse(Language::Mep, steps.collect::<String>() + &format!("v{count} = x\ninput x"))
            .unwrap()
    };
    let size = |sheet: &Sheet| {
        sheet.compile::<i32>(&Symbols::new()).map(|calculator| calculator.program().image().len())
    };
    let shapes = [
        "v# = v@ - v@/2",
        "v# = if(x > #, v@, 0)",
        "v# = if(x > #, a#, b#)\na# = v@ + 1\nb# = v@ - 1",
        "v# = a# - b#\na# = if(x > #, v@, 0)\nb# = v@/2",
    ];
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(move || {
            for shape in shapes {
                assert!(size(&chain(2000, shape)).unwrap() < 2000 * 60, "{shape}");
            }
            let stacked = chain(40, "v# = if(x > #, v@, 0) + if(x < -#, v@, 0)");
            assert_eq!(stacked.eval(&[("x", 50.0)]).unwrap(), [("v0", 50.0)]);
            assert_eq!(size(&stacked).unwrap_err().code(), Code::TooMuchExpansion);
        })
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn examples_allow_half_a_unit_of_their_last_digit() {
    let fails = |example: &str| {
        let sheet = Sheet::parse(
            Language::Mep,
            format!("input x = 1\nq = x/8\noutput y = 1000*q\nexample {example}"),
        )
        .unwrap();
        !sheet.check::<f64>(&Symbols::new()).is_empty()
    };
    for sound in [
        "gives y = 125",
        "gives q = 0.13",
        "gives q = 0.12",
        "gives y = 1e2",
        "x = 2 gives y = 251 within 1",
    ] {
        assert!(!fails(sound), "{sound}");
    }
    for wrong in
        ["gives y = 126", "gives q = 0.130", "gives y = 1.0e2", "x = 2 gives y = 251 within 0.9"]
    {
        assert!(fails(wrong), "{wrong}");
    }
}

#[test]
fn a_line_is_worked_only_where_every_input_has_a_value() {
    let sheet =
        Sheet::parse(Language::Mep, "input x in -5..5\nk = 2.5\ny = k*x^2/3 # <b> & 5%").unwrap();
    let worked = |inputs: &[(&str, f64)], markup| {
        sheet.work(&Symbols::new(), inputs).unwrap().render(markup)
    };
    assert_eq!(
        worked(&[("x", -2.0)], Markup::Latex),
        r"\begin{aligned} x &= -2 && \text{input; }{-}\text{5 to 5} \\ k &= 2.5 \\ y &= \frac{k \cdot x^2}{3} = \frac{2.5 \cdot (-2)^2}{3} = 3.33333 && \text{\textless{}b\textgreater{} \& 5\%} \end{aligned}"
    );
    assert_eq!(worked(&[], Markup::Latex), sheet.render(Markup::Latex));
    assert!(
        [Markup::Html, Markup::MathMl]
            .iter()
            .all(|&markup| worked(&[], markup).contains("&lt;b&gt; &amp;"))
    );
}

#[test]
fn any_engine_and_an_edited_grammar_serve() {
    let grammar =
        workbench::grammar_text(&Language::Mep.into()).unwrap().replace("\"mod\"", "\"rem\"");
    let released = fs::read_to_string("tests/golden/v1/mep.pest").unwrap();
    let mep = || Options::new(Language::Mep);
    for (options, text) in [
        (mep().engine(Engine::Pest), "y = -a^2\na = 1"),
        (mep().grammar(grammar).unwrap(), "y = -(7 rem a)\na = 2"),
        (mep().grammar(released).unwrap(), "y = 0 - a\na = 1"),
    ] {
        assert_eq!(Sheet::parse(options, text).unwrap().eval(&[]).unwrap(), [("y", -1.0)]);
    }
}

#[test]
fn each_command_takes_a_sheet() {
    let folder = tempfile::tempdir().unwrap();
    let text = "input x\r\ninput k = 2\r\nstate total = 0\r\nnext total = y\r\noutput y = total + k*x\r\noutput z = half\r\nhalf = y/2\r\n";
    fs::write(folder.path().join("a.sheet"), format!("\u{FEFF}{text}")).unwrap();
    let out = |line: &str, input: &str| {
        exprloom_in(folder.path(), &Vec::from_iter(line.split(' ')), input.as_bytes()).out
    };
    assert_eq!(out("eval -f a.sheet --var x=3", ""), "y = 6\nz = 3\n");
    assert_eq!(out("eval -f a.sheet --csv -", "x\n1\nbad\n2\n"), "y,z\n2,1\n,\n6,3\n");
    assert_eq!(
        out("eval -f a.sheet --csv - --append", "x;k\n1,5;1\n"),
        "x;k;y;z\n1,5;1;1,5;0,75\n"
    );
    assert_eq!(
        out("check a.sheet", ""),
        "checked 1 sheet with 0 examples in 1 file: 0 errors, 0 warnings\n"
    );
    assert!(
        out("trace -f a.sheet --var x=3", "")
            .contains("total k x * + y= y next total= y 2 / half= half z=")
    );
    assert_eq!(out("repl", ":load a.sheet\nx = 4\nz + 1\n"), "inputs: x, k; outputs: y, z\n4\n5\n");
    out("compile -f a.sheet --vars half,total,x -o a.img", "");
    assert_eq!(out("run a.img --var x=3 --var total=1", ""), "total = 7; half = 3.5\n");
}

#[test]
fn the_c_header_compiles_whatever_the_names() {
    let text = "input t = -1.5\ninput T = 1e-3 # */ ??/\ninput `θ \"?` = 2\noutput α = t*T*`θ \"?`";
    let calculator =
        Sheet::parse(Language::Mep, text).unwrap().compile::<f32>(&Symbols::new()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let main = "int main(void) { float v[] = S_START; return v[S_INDEX_t] != -1.5f || S_INDEX_ALPHA != 3 || s_names[S_INDEX_T][0] != 'T' || s_image[3] != 1; }";
    fs::write(folder.path().join("s.c"), calculator.to_c("s", false) + main).unwrap();
    let script = "cc -std=c99 -Wall -Wextra -pedantic -Werror s.c && ./a.out";
    assert!(
        Command::new("sh").args(["-c", script]).current_dir(&folder).status().unwrap().success()
    );
}

#[test]
fn a_constant_that_several_branches_need_can_bound_a_sum() {
    let text = "input x = 1\nf(a) = 3\ny = x+1\nn = f(y)\n\
        output u = {(sum_(k=1)^n k, if x > 0), (0, \"otherwise\"):}\n\
        output v = {(sum_(k=1)^n k, if x > 5), (0, \"otherwise\"):}";
    assert_eq!(
        Sheet::parse(Language::AsciiMath, text).unwrap().eval(&[]).unwrap(),
        [("u", 6.0), ("v", 0.0)]
    );
}

#[test]
fn only_a_lone_number_goes_without_its_result() {
    let has_result = |formula| {
        let sheet = Sheet::parse(Language::Mep, format!("y = {formula}")).unwrap();
        sheet.work::<f64>(&Symbols::new(), &[]).unwrap().render(Markup::Latex).matches('=').count()
            > 1
    };
    assert!(["2(3)", "2 e - 1", "(1.5)(4)"].into_iter().all(has_result));
    assert!(!["5", "(-5)", "5e-3", "5*10^-3", "5 * 10^(-3)"].into_iter().any(has_result));
}

#[test]
fn a_default_that_the_range_leaves_out_gets_one_warning() {
    check(
        "input g = 0 in 2..8 / y = g             ⇒ y=0 W0204:1:1
        input g = 9 in 2..8 / y = g ; g=3        ⇒ y=3 W0204:1:1
        input g = 2.25 in 2..8 step 0.5 / y = g  ⇒ y=2.25 W0204:1:1
        input g = 0.3 in 0..8 step 0.1 / y = g   ⇒ y=0.3
        state s = 9 in 2..8 / next s = 3 / y = s ⇒ y=9 W0204:1:1",
        outcome::<f64>,
    );
}

#[test]
fn the_math_library_is_named_once() {
    check(
        "libm avr / libm = 2 / y = libm ⇒ y=2
        libm musl / y = 1               ⇒ E0901:1
        libm c / y = 1 / libm c         ⇒ E0902:3:1",
        outcome::<f64>,
    );
}

#[test]
fn a_misspelt_keyword_or_a_foreign_comment_gets_one_error_and_a_fix() {
    let fixed = |case: &str| {
        let mut text = case.replace(" / ", "\n");
        let found = Sheet::parse_leniently(Language::Mep, &text).check(&Symbols::<f64>::new());
        let [only] = &found[..] else { return format!("{} problems", found.len()) };
        let Some(fix) = only.fixes().first() else { return "no fix".to_owned() };
        text.replace_range(fix.range(), fix.replacement());
        assert!(Sheet::parse(Language::Mep, &text).is_ok(), "{text}");
        text.replace('\n', " / ")
    };
    check(
        "otuput v = 2                        ⇒ output v = 2
        imput u in 0..1 / v = u              ⇒ input u in 0..1 / v = u
        Table f(t) = 0: 1, 1: 2 / v = f(1)   ⇒ table f(t) = 0: 1, 1: 2 / v = f(1)
        v = 470# ohms                        ⇒ v = 470 # ohms
        input u in 0..5 // amps / v = u      ⇒ input u in 0..5 # amps / v = u
        v = 2 /* the gain */                 ⇒ v = 2 # the gain */
        // A title / v = 2                   ⇒ # A title / v = 2
        language asciimath / v = 2 // ohms   ⇒ language asciimath / v = 2 # ohms
        language asciimath / v = 1 // u / u = 2 ⇒ 0 problems
        language cexpr / v = 2 // ohms       ⇒ 0 problems
        u = 3 / v = 7 // u                   ⇒ no fix
        v = 7 // 2                           ⇒ no fix",
        fixed,
    );
}

#[test]
fn commands_warn_of_what_they_would_otherwise_pass_over() {
    let run = |sheet: &str, arguments: &str| {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.sheet"), sheet).unwrap();
        let arguments = Vec::from_iter(arguments.split(' ').chain(["-f", "a.sheet"]));
        exprloom_in(folder.path(), &arguments, b"")
    };
    let hidden = run("g = 5\nv = g", "eval --def g=7");
    assert_eq!(hidden.out, "v = 5\n");
    assert!(hidden.err.contains("from outside the sheet has no effect"), "{}", hidden.err);

    let failing = run("input u\nv = u + 1\nexample u = 1 gives v = 5", "compile -o a.img");
    assert!(failing.status == 0 && failing.err.starts_with("warning[E0905]"), "{}", failing.err);
    let on_device = "input u\nv = pin(u)\nexample u = 1 gives v = 5";
    assert_eq!(run(on_device, "compile -o a.img --func pin/1").err, "");
}

#[test]
fn a_proof_is_about_the_listed_variables_and_the_named_library() {
    let check = |sheet: &str, arguments: &str| {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.sheet"), sheet).unwrap();
        let command = format!("check --analyze a.sheet {arguments}");
        exprloom_in(folder.path(), &Vec::from_iter(command.split_whitespace()), b"")
    };
    let guarded = "input d in 0..4 step 1\nshare = 60/d\noutput v = if(d > 0, share, 0)";
    assert_eq!(check(guarded, "--type i32").status, 0);
    assert_eq!(check(guarded, "--type i32 --vars d,v,share").status, 1);

    let edge = "libm c\ninput u in 0..8 step 1\noutput v = asin(cbrt(u)/2)";
    assert_eq!(check(edge, "").status, 1);
    let overridden = check(edge, "--libm rust");
    assert!(overridden.status == 0 && overridden.out.contains("\nassuming that `"));
}

#[test]
fn a_constant_that_may_be_a_forgotten_value_gets_a_warning() {
    check(
        "v = 0 * tau                               ⇒ v=0 W0112:1
        f(u) = u - e / v = 0 * f(1)                ⇒ v=0 W0112:1
        v = 0 * (e^2 + pow(e, 3) + log(8, e) + pi) ⇒ v=0
        tau = 2 / e = 3 / v = tau * e              ⇒ v=6
        language asciimath / v = 0 e^(-1/tau)      ⇒ v=0 W0112:2
        language emexpr / v = 0 * E                ⇒ v=0 W0112:2
        language cexpr / v = 0 * M_E               ⇒ v=0",
        outcome::<f64>,
    );
}

#[test]
fn a_worked_line_has_enough_digits_to_be_true() {
    let last_line = |text: &str| {
        let sheet = Sheet::parse(Language::Mep, text.replace(" ; ", "\n")).unwrap();
        let latex = sheet.work(&Symbols::<f64>::new(), &[]).unwrap().render(Markup::Latex);
        let line = latex.trim_end_matches("\\end{aligned}").rsplit("\\\\").next().unwrap();
        Vec::from_iter(line.split(" = ").skip(1)).join(" = ").trim().to_owned()
    };
    check(
        r"a = 1000 + 1/3 ; b = a - 1000           ⇒ 1000.333333 - 1000 = 0.333333
        a = 1/3 ; b = a + 2                       ⇒ 0.333333 + 2 = 2.33333
        a = 7_654_321.25 ; b = a - 7654321        ⇒ 7654321.25 - 7654321 = 0.25
        a = 1 + 2^-30 ; b = a > 1                 ⇒ (1.000000001 > 1) = 1
        a = 9 - 1/3e7 ; b = floor(a)              ⇒ \lfloor 8.99999997\rfloor = 8",
        last_line,
    );
}

#[test]
fn worked_lines_show_what_the_run_calculated() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let symbols = Symbols::new()
        .function("sample", 0, move |_| Ok(40.0 + counter.fetch_add(1, Ordering::Relaxed) as f64));
    let sheet = Sheet::parse(Language::Mep, "raw = sample()\nv = raw + 2").unwrap();
    let latex = sheet.work(&symbols, &[]).unwrap().render(Markup::Latex);
    assert!(latex.contains("40 + 2 = 42"), "{latex}");
    assert_eq!(calls.load(Ordering::Relaxed), 1);
}

#[test]
fn a_fault_in_another_sheets_definition_is_shown_in_that_sheet() {
    let library = Source::from("# Shared.\n\noutput v = share(1)\nshare(n) = 60/n").named("shared");
    let library = Sheet::parse(Language::Mep, library).unwrap();
    let symbols = library.definitions().fold(Symbols::<i32>::new(), Symbols::define);
    let sheet = Sheet::parse(Language::Mep, "input d = 0\nw = share(d)").unwrap();
    let error = sheet.compile(&symbols).unwrap().run().unwrap_err();
    assert!(error.to_string().starts_with("shared:4:12: "), "{error}");
}
