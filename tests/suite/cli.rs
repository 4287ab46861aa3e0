use std::fs;

use crate::support::{exprloom, exprloom_in};

#[test]
fn a_formula_may_begin_with_a_hyphen() {
    for (formula, value) in
        [("-2*3", "-6\n"), ("--4", "4\n"), ("-log(100)", "-2\n"), ("-floor(1.5)", "-1\n")]
    {
        assert_eq!(exprloom(&["eval", formula]).out, value);
    }
    assert_eq!(exprloom(&["eval", "--var", "speed=2", "--", "--speed"]).out, "2\n");
}

#[test]
fn exit_status() {
    for (arguments, status) in [
        (&["eval", "-2^2"][..], 0),
        (&["eval", "-2^2", "--deny-warnings"], 1),
        (&["eval", "1+"], 1),
        (&["eval", "-f", "no such file"], 1),
        (&["eval", "--degres"], 2),
        (&["eval", "1", "--var", "x"], 2),
        (&["eval", "1", "--lang", "latin"], 2),
        (&[], 2),
    ] {
        assert_eq!(exprloom(arguments).status, status, "{arguments:?}");
    }
}

#[test]
fn values_in_and_out() {
    assert_eq!(
        exprloom(&["eval", "f(x)", "--def", "f(v)=2v", "--var", "x=pi/2", "--digits", "3"]).out,
        "3.14\n"
    );
    assert_eq!(exprloom(&["eval", "-1/0", "--allow-nonfinite"]).out, "-inf\n");
}

#[test]
fn a_failing_line_leaves_a_gap_and_the_rest_go_on() {
    let run = exprloom_in(
        ".".as_ref(),
        &["eval", "--error-format", "json"],
        b"1+1\n\n# note\r\n2+w\r\n3*3",
    );
    assert_eq!((run.status, run.out.as_str()), (1, "2\n\n9\n"));
    assert!(
        run.err.contains(r#""file":"<stdin>","labels":[{"start":15,"end":16,"line":4,"column":3,"#),
        "{}",
        run.err
    );
}

#[test]
fn compile_inspect_and_run() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| exprloom_in(folder.path(), &line.split(' ').collect::<Vec<_>>(), b"");
    assert_eq!(run("compile a*x^2+b --type f32 -o q.img").status, 0);
    assert_eq!(run("run q.img --var a=2 --var b=3 --var x=5").out, "53\n");
    assert!(run("inspect q.img").out.contains("variables  a, x, b"));
    assert!(run("run q.img --var a=2").err.contains("no value for `x`, `b`"));

    let before = fs::read(folder.path().join("q.img")).unwrap();
    assert_eq!(run("compile a* -o q.img").status, 1);
    assert_eq!(fs::read(folder.path().join("q.img")).unwrap(), before);

    assert_eq!(run("compile a-b --vars b,a --strip -o s.img").status, 0);
    assert!(run("run s.img --var a=5 --var b=1").err.contains("--vars"));
    assert_eq!(run("run s.img --vars a,b --var a=5 --var b=1").status, 1);
    assert_eq!(run("run s.img --vars b,a --var a=5 --var b=1").out, "4\n");
}

#[test]
fn a_file_s_extension_chooses_its_language() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("f.asciimath"), "x^2\n1/2\n").unwrap();
    let run = exprloom_in(folder.path(), &["render", "-f", "f.asciimath", "--inline"], b"");
    assert_eq!(
        run.out.lines().map(crate::support::sketch).collect::<Vec<_>>(),
        ["sup(x, 2)", "frac(1, 2)"]
    );
}

#[test]
fn an_image_that_calls_the_device() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| exprloom_in(folder.path(), &line.split(' ').collect::<Vec<_>>(), b"");
    assert_eq!(
        run("compile -l emexpr y=adc(x)/2;n=n+1 --func adc/1 --type i32 -o a.img").status,
        0
    );
    assert!(run("run a.img --var x=1 --var n=0").err.contains("--def 'adc(x)=…'"));
    assert_eq!(run("run a.img --var x=3 --var n=0 --def adc(pin)=100pin").out, "y = 150; n = 1\n");
}

#[test]
fn an_image_as_source_code() {
    let emit = |form| {
        exprloom(&["compile", "x", "--type", "i32", "--strip", "--emit", form, "-o", "-"]).out
    };
    assert!(emit("c").contains(
        "static const unsigned char formula_image[21] = {\n    0xe8, 0x4c, 0x4d, 0x01, 0x03,"
    ));
    assert!(emit("rust").contains("pub static FORMULA_IMAGE: [u8; 21] = [\n    0xe8,"));
}

#[test]
fn what_would_be_misread_in_silence_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| {
        let arguments: Vec<&str> = line.split(' ').chain(["--error-format", "short"]).collect();
        exprloom_in(folder.path(), &arguments, b"")
    };
    std::fs::write(folder.path().join("a.pest"), run("grammar show asciimath").out).unwrap();
    assert_eq!(run("compile e*x -o a.img").status, 0);
    for (line, status, said) in [
        ("eval -l asciimath 6.02e23", 0, "write `*10^{23}`"),
        ("eval -l meval 1e-3", 0, "write `*10^{-3}`"),
        ("eval -l meval 2^10", 0, "write `{10}`"),
        ("eval -l tcl sin(90) --degrees", 1, "only in radians"),
        ("eval --type q16.16 sin(30) --degrees", 1, "no `sin` in degrees"),
        ("run a.img --var e=2 --var x=1", 0, "no variable `e`"),
        ("eval 10%3", 1, "write `mod`"),
        ("eval -l emexpr 0x1F", 1, "hexadecimal"),
        ("compile x+y --vars x -o b.img", 1, "add it to `--vars`"),
        ("compile adc(0) -o b.img", 1, "`--func NAME/ARITY`"),
        ("eval 1 -l mep --grammar a.pest", 1, "a grammar for asciimath"),
    ] {
        let run = run(line);
        assert!(run.status == status && run.err.contains(said), "{line}: {}", run.err);
    }
    assert!(run("grammar diff a.pest").out.starts_with("0 of "));
}

#[test]
fn a_stand_in_for_a_device_function_is_asked_for_but_not_compiled_in_silence() {
    let run = |arguments: &[&str]| {
        let sheet = b"y = adc(0) / 2\nexample gives y = 4\n";
        let arguments = [arguments, &["--sheet", "--func", "adc/1"]].concat();
        crate::support::exprloom_in(".".as_ref(), &arguments, sheet)
    };
    assert!(run(&["check", "-"]).err.contains("define a replacement"));
    assert_eq!(run(&["check", "-", "--def", "adc(pin)=8"]).status, 0);
    let compile = ["compile", "--emit", "c", "-o", "-"];
    let header = run(&compile);
    assert!(header.err.is_empty() && header.out.contains("must start with: adc."));
    let hidden = run(&[&compile[..], &["--def", "adc(pin)=8"]].concat());
    assert!(hidden.err.contains("`--func adc` has no effect"));
}

#[test]
fn a_source_is_not_replaced_and_flags_are_not_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &[&str], input: &str| {
        crate::support::exprloom_in(folder.path(), arguments, input.as_bytes())
    };
    std::fs::write(folder.path().join("a.tcl"), "adc(1) + $x").unwrap();
    assert_eq!(run(&["compile", "-f", "a.tcl", "--func", "adc/1", "-o", "./a.tcl"], "").status, 2);
    assert_eq!(run(&["check", "a.tcl", "--func", "adc/1"], "").status, 0);
    let session = run(
        &["repl", "-l", "asciimath", "--macro", "foo=alpha"],
        ":lang mep\n:lang asciimath\n:latex foo\n",
    );
    assert_eq!(session.out, "\\alpha\n");
}

#[test]
fn an_argument_that_names_a_sheet_is_that_sheet() {
    let folder = tempfile::tempdir().unwrap();
    let sheet = "input v = 3 in 1..5\noutput p = v^2\n";
    fs::write(folder.path().join("load.sheet"), sheet).unwrap();
    fs::write(folder.path().join("Load.MD"), format!("```sheet\n{sheet}```\n")).unwrap();
    let commands: [&[&str]; 5] =
        [&["eval"], &["render"], &["trace"], &["analyze"], &["compile", "--emit=c", "-o", "-"]];
    for command in commands {
        for file in ["load.sheet", "Load.MD"] {
            let run = |input: &[&str]| exprloom_in(folder.path(), &[command, input].concat(), b"");
            let (bare, flagged) = (run(&[file]), run(&["-f", file]));
            assert_eq!((bare.status, bare.out, bare.err), (0, flagged.out, flagged.err));
        }
    }
    let replacing = exprloom_in(folder.path(), &["compile", "load.sheet", "-o", "load.sheet"], b"");
    assert_eq!(replacing.status, 2);
}

#[test]
fn a_misplaced_argument_is_explained() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("rates.mep"), "1\n").unwrap();
    for (line, status, said) in [
        ("eval gone.sheet", 1, "error[E0702]: there is no file `gone.sheet`"),
        ("trace docs/gone.md", 1, "error[E0702]"),
        ("render gone.sheet --var x=1", 1, "error[E0702]"),
        ("render gone.sheet", 0, "warning[W0116]"),
        ("eval -l cexpr cfg.md --var cfg.md=1", 0, "warning[W0116]"),
        ("compile -l cexpr cfg.md -o a.img --deny-warnings", 1, "error[W0116]"),
        ("eval rates.mep", 1, "`-f`"),
        ("2*3", 2, "`exprloom eval '2*3'`"),
        ("-2*3", 2, "`exprloom eval '-2*3'`"),
        ("eval 2*t t=4", 2, "`--var t=4`"),
        ("eval -f rates.mep t=4", 2, "`--var t=4`"),
        ("analyze 2*t t=0..1", 2, "`--range t=0..1`"),
        ("eval 2 + 3", 2, "put it in quotes"),
        ("eval a*b --var a=max(1,2),b=3;c=4", 1, "`--var a=max(1,2) --var b=3 --var c=4`"),
        ("eval -l tcl $a*$b --var a=1,b=3", 1, "`--var a=1 --var b=3`"),
    ] {
        let run = exprloom_in(folder.path(), &Vec::from_iter(line.split(' ')), b"");
        assert!(run.status == status && run.err.contains(said), "{line}: {}", run.err);
    }
    assert!(!folder.path().join("a.img").exists());
    assert_eq!(exprloom(&["eval", "-l", "tcl", "$a", "--var", "a=1,b=3"]).out, "1,b=3\n");
    assert_eq!(exprloom(&["eval", "-l", "cexpr", "(cfg.md)", "--var", "cfg.md=1"]).err, "");
}
