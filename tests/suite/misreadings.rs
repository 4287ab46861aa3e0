//! Input that could give a wrong number in silence: its value, and the warning that it gets.

use exprloom::workbench::Engine;
use exprloom::{Code, Formula, Language, Options, Precedence, Symbols};

use crate::support::{Run, check, exprloom_in};

/// The words of a command line, with ` ; ` between them.
fn run(line: &str, input: &str) -> Run {
    let arguments: Vec<&str> =
        line.split(" ; ").map(str::trim).chain(["--error-format", "short"]).collect();
    exprloom_in(tempfile::tempdir().unwrap().path(), &arguments, input.as_bytes())
}

fn summary(run: &Run) -> String {
    let codes = run.err.lines().filter_map(|line| line.split_once('[')?.1.get(..5));
    Vec::from_iter(run.out.lines().chain(codes)).join(" ")
}

/// `LANGUAGE FORMULA ; FLAG…`.
fn command(name: &str, case: &str) -> String {
    let (language, rest) = case.split_once(' ').unwrap();
    let output = if name == "compile" { " ; -o ; a.img" } else { "" };
    summary(&run(&format!("{name} ; -l ; {language} ; {rest}{output}"), ""))
}

#[test]
fn mep_reads_what_people_paste_with_either_engine() {
    for engine in [Engine::Lalrpop, Engine::Pest] {
        check(
            "1e−3                ⇒ 0.001
            x*0x10 + 0b11        ⇒ 51
            1_000*x              ⇒ 3000
            -x² + 10⁻¹           ⇒ -8.9
            2√(x + 1)            ⇒ 4
            x > 1 and not x > 5  ⇒ 1
            x == 3 or 1/0 > 0    ⇒ 1
            mod(-7, x)           ⇒ 2
            round(3.14159, 2)    ⇒ 3.14
            round(1250, -2)      ⇒ 1300
            log(8, 2)            ⇒ 3
            sum(1, 2, x) + sum   ⇒ 16
            mean(1, 2, x) * mean ⇒ 40",
            |text| {
                let formula =
                    Formula::parse(Options::new(Language::Mep).engine(engine), text).unwrap();
                assert!(formula.diagnostics().is_empty(), "{text}");
                formula.eval(&[("x", 3.0), ("sum", 10.0), ("mean", 20.0)]).unwrap().to_string()
            },
        );
    }
}

#[test]
fn a_surprising_value_is_kept_and_gets_a_warning() {
    check(
        "mep 1.6 e-19 ; --digits=3           ⇒ -14.7 W0110
        mep max(1,000, 2)                    ⇒ 2 W0110
        mep 10 % -3                          ⇒ -2.9 W0101
        mep e^-2t ; --var=t=0                ⇒ 0 W0101
        mep x ; --var=x=-2^2                 ⇒ -4 W0101
        mep x ; --var=x=-2^2 ; --precedence=textbook ⇒ -4
        cexpr x ; --var=x=010                ⇒ 10 W0101
        cexpr x ; --var=x=007                ⇒ 7
        mep x ; --var=x=010                  ⇒ 10
        asciimath 1e3 ; --digits=3           ⇒ 8.15 W0101
        emexpr exp(-x^2) ; --var=x=3 ; --digits=4 ⇒ 8103 W0101
        emexpr 10<t<30 ; --var=t=50          ⇒ 1 W0101
        emexpr a+b&255 ; --var=a=256 ; --var=b=1 ; --type=i32 ⇒ 257 W0101
        emexpr 010                           ⇒ 10 W0101
        tcl 010                              ⇒ 8 W0101
        asciimath 9.81(2)                    ⇒ 19.62 W0110
        asciimath 1 ; --precedence=mep       ⇒ 1 W0109
        mep 1 ; --decimal=,                  ⇒ 1 W0109
        mep 1 ; --var=2x=1                   ⇒ 1 W0109
        mep if(sqrt(-1),1,2)                 ⇒ 1 W0201
        mep 1/(1/x) ; --var=x=0              ⇒ 0 W0201
        mep if(x == 0, 0, 1/x) ; --var=x=0   ⇒ 0
        mep x ; --var=x=0.00001 ; --type=q16.16 ⇒ 0.00002 W0203",
        |case| command("eval", case),
    );
}

#[test]
fn what_would_spoil_an_image_gets_a_warning() {
    check(
        "mep 1.5f*x                          ⇒ W0110
        emexpr E*256+F                       ⇒ W0112
        asciimath E = m c^2                  ⇒ W0113
        mep x/0 ; --type=i32                 ⇒ W0202
        mep (x-32)*(5/9) ; --type=i32        ⇒ W0203
        mep x+200*200 ; --type=q16.16        ⇒ W0202
        mep x*0.0000078125 ; --type=q16.16   ⇒ W0203
        mep x*(3.3/4095) ; --type=q16.16     ⇒ W0203
        asciimath (dx)/(dt)                  ⇒ W0111
        asciimath m c Delta T                ⇒ W0111
        asciimath sgn(x)                     ⇒ W0111
        asciimath 2*BER                      ⇒ W0111
        asciimath h/e^2                      ⇒ W0112
        asciimath x text(/) 2                ⇒ W0111",
        |case| command("compile", case),
    );
    let ordinary = [
        "asciimath b^2-4ac",
        "asciimath e^(-t)",
        "asciimath 2*BER ; --vars=B,E,R",
        "mep x*3.3/4095 ; --type=q16.16",
        "mep (x-32)*5/9 ; --type=i32",
        "mep x/0 ; --type=i32 ; --allow=W0202",
    ];
    for case in ordinary {
        assert_eq!(command("compile", case), "", "{case}");
    }
}

#[test]
fn one_formula_has_one_value() {
    check(
        "mep 010+1 ; --type=dynamic          ⇒ 11
        mep x+1 ; --var=x=010 ; --type=dynamic ⇒ 11
        mep x ; --var=x=sin(30) ; --degrees  ⇒ 0.5
        mep x ; --var=x=0/0 ; --allow-nonfinite ⇒ NaN
        asciimath log_10 100 ; --def=log(x)=ln(x) ⇒ 2
        asciimath 2*{:5 mod 3:}              ⇒ E0402
        asciimath sum_(i=1)^2 sum_(j=2)^2 a_(i j) ; --var=a_12=1 ; --var=a_22=2 ⇒ 3
        asciimath f(2+1) ; --def=f(n)=sum_(k=1)^n k ⇒ 6",
        |case| command("eval", case),
    );
    let traced = run("trace ; -l ; asciimath ; f(2+1) ; --def=f(n)=sum_(k=1)^n k ; --to=json", "");
    assert!(traced.out.contains(r#""result":{"type":"f64","value":"6"}"#), "{}", traced.out);
}

#[test]
fn lines_that_need_each_other_get_a_warning() {
    let on = |line, input| summary(&run(line, input));
    assert_eq!(on("eval ; -l ; emexpr ; --var=g=1", "g = 3\ny = g*10\n"), "g = 3 y = 10 W0114");
    assert_eq!(on("eval", "10 * 2\n  - 5\n"), "20 -5 W0114");
    assert_eq!(on("eval", "10 * 2\n-5\n"), "20 -5");
    assert_eq!(on("eval ; -l ; emexpr ; --var=g=1", "g = 3; g\ng = 4; g\n"), "3 4");
}

#[test]
fn the_repl_warns_of_the_values_that_it_is_given() {
    assert_eq!(summary(&run("repl ; --var=x=-2^2", "x\n")), "-4 W0101");
    assert_eq!(summary(&run("repl ; --var=x=abc", ":lang tcl\n$x\n")), "abc W0109");
}

#[test]
fn a_formula_that_is_taken_for_a_column_is_named() {
    let run = run("eval ; --csv=log.csv ; --append ; a+b", "");
    assert!(run.err.contains("`a+b` names the new column"), "{}", run.err);
}

#[test]
fn a_warning_can_be_allowed_and_an_error_cannot() {
    assert_eq!(summary(&run("eval ; -2^2 ; --allow=w0101 ; --deny-warnings", "")), "4");
    assert_eq!(run("eval ; 1 ; --allow=E0201", "").status, 2);

    let options =
        Options::new(Language::Mep).allow(Code::SurprisingReading).allow(Code::UnknownFunction);
    assert!(Formula::parse(&options, "-2^2").unwrap().diagnostics().is_empty());
    assert!(Formula::parse(&options, "sine(1)").unwrap().compile::<f64>(&Symbols::new()).is_err());
}

#[test]
fn the_library_warns_of_an_option_that_its_language_ignores() {
    let ignored = [
        Options::new(Language::Tcl).degrees(true),
        Options::new(Language::EmExpr).precedence(Precedence::Textbook),
    ];
    for options in ignored {
        assert_eq!(Formula::parse(options, "1").unwrap().diagnostics()[0].code(), Code::Unused);
    }
}

#[test]
fn a_script_for_the_repl_gets_no_prompts_and_an_honest_status() {
    let script = ":degrees\nsin(30)\n:degrees off\n:digits 3\nsin(30)\nh(x) = x/2\n:lang tcl\nh(7)\nx = 1\n:unset x\n$x\n";
    let run = run("repl", script);
    assert_eq!((run.status, &*summary(&run)), (1, "0.5 -0.988 3.5 1 E0201"));
}

#[test]
fn small_things_are_not_lost_on_the_way() {
    let said = |arguments: &[&str]| {
        let run = crate::support::exprloom(arguments);
        run.out + &run.err
    };
    let last = "sum_(k=9223372036854775806)^(9223372036854775807) 1";
    assert_eq!(said(&["eval", "-l", "asciimath", "--type", "i64", last]), "2\n");
    assert_eq!(said(&["eval", "-l", "tcl", "abs(0e-5)"]), "0.0\n");
    assert!(
        said(&["compile", "x + fma(1e308, 10, 1)", "--emit", "c", "-o", "-"]).contains("W0202")
    );
    assert!(
        said(&["render", "-l", "mep", "--to", "latex", "--derive", "x", "sind(x)"])
            .contains("cosd")
    );
    assert!(
        said(&["eval", "-l", "asciimath", "log_2(8,4)", "--def", "log(a,b)=a+b"])
            .contains("takes one argument")
    );
    assert!(said(&["eval", r"2\pi\sqrt{2}"]).contains("2pi*sqrt(2)"));
}

/// The text under each warning of this code, which both engines must agree on.
fn warned_of(code: Code, options: impl Into<Options>, text: &str) -> String {
    let options = options.into();
    let [lalrpop, pest] = [Engine::Lalrpop, Engine::Pest].map(|engine| {
        let found = Formula::parse_leniently(options.clone().engine(engine), text).diagnostics();
        let found = found.iter().filter(|found| found.code() == code);
        Vec::from_iter(found.map(|found| &text[found.labels()[0].range()])).join(" ")
    });
    assert_eq!(lalrpop, pest, "{text}");
    lalrpop
}

#[test]
fn latex_that_asciimath_reads_differently_gets_a_warning() {
    check(
        r#"\sqrt[n+1]{x}                     ⇒ \sqrt[n+1]
        2\,x\;y\!z                           ⇒ \, \; \!
        \tfrac{a}{b} \neq \binom{n}{k}       ⇒ \tfrac \neq \binom
        \left\{x\right.                      ⇒ \left \right
        \|v\| + a\_b                         ⇒ \| \| \_
        \[x\]                                ⇒ \[ \]
        $x + 1$                              ⇒ $x + 1$
        \sup S + \not p                      ⇒ \sup \not
        \frac34x + \sqrt2                    ⇒ \frac34
        \alpha &= 1 \\ \beta~x               ⇒ & \\ ~
        \frac{R_{in}}{\mathrm{top}}          ⇒ in top
        \text{5\%}                           ⇒ \text{5\%}
        \cos{x} + {\pi + 1}^2                ⇒ {x} {\pi + 1}
        A\B                                  ⇒ \B
        \left(\frac{\alpha}{2}\right)^{10}   ⇒
        \sum_{k=1}^\infty \sqrt{k} \cdot 5\% ⇒
        x_{max} \in {1, 2} \cup \{3\}        ⇒
        \mathbb{R} \not\subset \text{a b}    ⇒
        A \\ B + /_\ + a\ b + "c\d" + {a} & b ⇒"#,
        |text| warned_of(Code::UnreadLatex, Language::AsciiMath, text),
    );
    assert_eq!(warned_of(Code::UnreadLatex, Language::AsciiMath2Ml, r"a\b \tfrac 1 2"), r"\tfrac");
    let with_macro = Options::new(Language::AsciiMath).macros("tfrac(a, b) = a/b").unwrap();
    assert_eq!(warned_of(Code::UnreadLatex, with_macro, r"\tfrac{1}{2}\,x"), r"\,");
    assert_eq!(command("eval", r"asciimath 4\!"), "24 W0115");
}

#[test]
fn asciimath_is_advised_only_for_latex_that_it_reads() {
    for (language, text, is_advised) in [
        ("mep", r"\sum_{k=1}^3 k", true),
        ("mep", r"\sqrt[4]{16}", false),
        ("meval", r"\frac{1}{4}", true),
        ("meval", r"\tfrac{1}{4}", false),
    ] {
        let said = run(&format!("eval ; -l ; {language} ; {text}"), "").err;
        assert!(said.contains("E0108") && said.contains("asciimath") == is_advised, "{said}");
    }
}

#[test]
fn a_subscript_names_a_variable_as_it_was_typed() {
    for engine in [Engine::Lalrpop, Engine::Pest] {
        check(
            "a_(accel)       ⇒ a_accel
            T_(front)        ⇒ T_front
            n_(sf1)          ⇒ n_sf1
            V_(CC) + V_RR    ⇒ V_CC V_RR
            A_(quadrant)     ⇒ A_quadrant
            c_(pepsi)        ⇒ c_pepsi
            c_(epsi)         ⇒ c_epsilon
            x_(bb v)         ⇒ x_v
            x_(mathrm(out))  ⇒ x_out",
            |text| {
                let options = Options::new(Language::AsciiMath).engine(engine);
                Formula::parse(options, text).unwrap().variables().join(" ")
            },
        );
    }
    let drawn = "T_(front) + x_(bb v) + 1_(bbbR) + bbx";
    assert_eq!(warned_of(Code::SurprisingReading, Language::AsciiMath, drawn), "front");
    check(
        "asciimath R_pin     ⇒ W0111
        asciimath rho_air    ⇒ W0111
        asciimath 2*occur    ⇒ W0111
        asciimath omega_nt   ⇒",
        |case| command("compile", case),
    );
}

#[test]
fn a_second_equals_sign_and_a_sign_before_a_hidden_remainder_are_reported() {
    let sheet = |lines: &str| summary(&run("eval ; --sheet ; -l ; asciimath", lines));
    assert_eq!(sheet("a = 3\nb = a^2 = 9\n"), "b = 1 W0113");
    assert_eq!(sheet("a = 3\nb = (a^2 = 9)\n"), "b = 1");
    check(
        "asciimath f(3) ; --def=f(t)=2t=6    ⇒ 1 W0113
        asciimath -color(red)(7 mod 4)       ⇒ E0402
        meval -{7 \\mod 4}                   ⇒ E0402
        asciimath -{:2*3:} - {:7 mod 4:}     ⇒ -9",
        |case| command("eval", case),
    );
}

#[test]
fn cexpr_warns_of_what_other_tools_read_differently() {
    check(
        "(hi<8)|lo                  ⇒ <
        lo + (hi < 16)              ⇒ <
        (a<16)+(b<8)+c              ⇒ < <
        (a<2)+b                     ⇒ <
        (a>4)&7                     ⇒ >
        (a<8)+(b<8)                 ⇒
        n + (a < 5)                 ⇒
        (a<8)*gain + ((a<8) & (b>2)) ⇒
        a + 1; a = 0                ⇒ a + 1
        reset(); a = 0              ⇒",
        |text| warned_of(Code::SurprisingReading, Language::CExpr, text),
    );
    check(
        "level = 2*PI               ⇒ level = 2*PI
        level = 2;                  ⇒
        level = raw                 ⇒
        level = adc(0)              ⇒",
        |text| warned_of(Code::LoneAssignment, Language::CExpr, text),
    );
    assert_eq!(summary(&run("repl ; -l ; cexpr", "level = 2\n")), "level = 2");
}
