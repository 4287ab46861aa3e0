//! `--csv`.

use std::fs;

use proptest::prelude::*;

use crate::generate::config;
use crate::support::{Run, check, exprloom_in, utf16};

fn on(table: impl AsRef<[u8]>, arguments: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("log.csv"), table).unwrap();
    exprloom_in(
        folder.path(),
        &[&["eval", "--csv", "log.csv", "--error-format", "short"], arguments].concat(),
        b"",
    )
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let clean = "Flow Rate,T\n1.5,2\n1200.25,-3\n";
    let saved: [Vec<u8>; 18] = [
        clean.into(),
        format!("\u{FEFF}{clean}").into(),
        utf16(&clean.replace(',', "\t")),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        "Flow Rate,T\n\n1.5,2\n\n1200.25,-3\n,\n".into(),
        "FLOW RATE;t\n1,5;2\n1.200,25;-3".into(),
        "\"Flow Rate\",\"T\"\n\"1.5\",\"2\"\n\"1,200.25\",\"-3\"\n".into(),
        clean.replace('\n', "\r\r\n").into(),
        format!("{clean}\0\0\0").into(),
        ("# a note, with \"one quote\n".repeat(9000) + clean).into(),
        "Flow Rate,T\nl/min,°C\nAvg,\n1.5,2\n1200.25,-3\n".into(),
        "# Flow Rate   T\n     1.5    2\n 1200.25   -3\n".into(),
        "\"Flow Rate, l/min\",T (°C)\n1.5,2\n# stopped for lunch\n1200.25,-3\n".into(),
        format!("Pump 4\n\n{clean}").into(),
        "sep=;\nFlow Rate;T\n1.5;2\n1200.25;-3\n".into(),
        "Flow\u{A0}Rate,T\n\u{A0}1.5 ,2\n1\u{A0}200.25,−3\n".into(),
        b"Flow Rate,T,\xB0C\n1.5,2,0\n1200.25,-3,0\n".into(),
    ];
    for table in saved {
        let run = on(&table, &["flow_rate * t"]);
        assert_eq!(
            (run.status, &*run.out, &*run.err),
            (0, "3\n-3600.75\n", ""),
            "{:?}: {}",
            String::from_utf8_lossy(&table),
            run.err
        );
    }
}

#[test]
fn a_bad_row_gets_an_empty_result_and_the_others_go_on() {
    let run = on("a,b\n1,2\n1,x\n,2\n1,0\n8,2\n", &["a / b"]);
    assert_eq!((run.status, &*run.out), (1, "0.5\n\n\n\n4\n"));
    for place in ["row 3, column 2", "row 4, column 1", "row 5"] {
        assert!(run.err.contains(place), "{}", run.err);
    }
}

#[test]
fn an_ambiguous_number_is_not_guessed() {
    let table = "a\tb\n1,250\t2\n";
    assert!(on(table, &["a + b"]).err.contains("E0704"));
    assert_eq!(on(table, &["a + b", "--decimal", ","]).out, "3.25\n");
    assert_eq!(on(table, &["a + b", "--decimal", "."]).out, "1252\n");
}

#[test]
fn appending_keeps_the_cells_and_the_dialect() {
    let run = on("a;\"Note; long\"\r\n1,5;\"say \"\"hi\"\"\"\r\n", &["a * 3", "--append", "b"]);
    assert_eq!(run.out, "a;\"Note; long\";b\r\n1,5;\"say \"\"hi\"\"\";4,5\r\n");
}

#[test]
fn appending_writes_nothing_that_a_spreadsheet_would_run() {
    let run = on("a\n1\n-1\n", &["-l", "tcl", "$a > 0 ? {=1+1} : $a", "--append", "@b"]);
    assert_eq!(run.out, "a,'@b\n1,'=1+1\n-1,-1\n");
}

/// `TABLE ; FORMULA ; FLAG…`, with `/` for a line end. Gives the output in the same way, and the codes.
fn summary(case: &str) -> String {
    let words: Vec<&str> = case.split(" ; ").map(str::trim).collect();
    let run = on(words[0].replace('/', "\n"), &words[1..]);
    let codes = run.err.lines().filter_map(|line| line.split_once('[')?.1.get(..5));
    codes
        .fold(run.out.replace('\n', "/"), |summary, code| format!("{summary} {code}"))
        .trim()
        .to_owned()
}

#[test]
fn no_row_is_lost() {
    check(
        r#"v,n/1,"open/2,ok/3,"ok" ; v    ⇒ /2/3/ E0703
        v,n/1,"two/lines"/2,5" pipe ; v   ⇒ 1/2/
        v,n/1,"open/2,ok/3,5"/4,ok ; v    ⇒ 1/4/ W0301
        a,b/1,2/,/3,4/,/,/ ; a+b          ⇒ 3//7/
        a,b/1,2/,/3,4/,/ ; a+b ; --append=c ⇒ a,b,c/1,2,3/,,/3,4,7/,/
        v/1//3/// ; v                     ⇒ 1//3/
        1,2/3,4 ; col1+col2               ⇒ 7/ W0301
        1,2/3,4 ; col1+col2 ; --header=0  ⇒ 3/7/
        a,b/x,y/3,4 ; a+b                 ⇒ /7/ E0703
        t,v/1,-9999.0/2,NA/3,4 ; v ; --missing=-9999 ; --missing=NA ⇒ //4/"#,
        summary,
    );
}

#[test]
fn the_right_cell_is_used_or_there_is_a_warning() {
    check(
        r##"t  v w/9  2 5/10 3 6 ; v ; --delimiter=space ⇒ 2/3/
        t v w/9 2 5/10 6/1 2 3 ; v        ⇒ 2//2/ E0703
        Tau,t/12,0 ; t*tau                ⇒ 0/ W0112
        E (V),I (A)/12,0 ; e*i            ⇒ 0/ W0112
        E (V),I (A)/12,2 ; e*i ; --column=e=E (V) ⇒ 24/
        theta,2theta/10,21 ; 2theta       ⇒ 20/ W0111
        theta,2theta/10,21 ; `2theta`     ⇒ 21/
        col2,x/1,2 ; col2                 ⇒ 1/
        x error,y/1,2 ; x                 ⇒ E0201
        t,v/1,2/#2,9999/10,3 ; v          ⇒ 2/3/ W0301
        t,v/1,2/%2,9/3,4 ; v ; --comment=% ; --append=w ⇒ t,v,w/1,2,2/%2,9/3,4,4
        colour,v/#f00,1/#0f0,2 ; v        ⇒ 1/2/
        Channel,CH1/Gain,10//TIME,CH1/1,2/2,3 ; ch1 ⇒ 2/3/ W0301
        Channel,CH1/Gain,10//TIME,CH1/1,2 ; ch1 ; --header=4 ⇒ 2/
        v,y/1,2 ; v ; --append=y          ⇒ v,y,y/1,2,1 W0301
        a,b/3,2 ; f($a) ; -l ; tcl ; --def=f(x)=$x*$b ⇒ 6/
        v/-4/4 ; if(sqrt(v)>1,1,0)        ⇒ 0/1/ W0201"##,
        summary,
    );
}

#[test]
fn a_header_that_repeats_is_skipped_with_one_warning() {
    check(
        r#"t,v/1,2/t,v/3,4/t,v/5,6 ; v           ⇒ 2/4/6/ W0301
        t,v/1,2/"t", v,/3,4 ; v                  ⇒ 2/4/ W0301
        t,v/s,mV/1,2/t,v/s,mV/3,4 ; v            ⇒ 2/4/ W0301
        Gain,7/t,v/1,2/Gain,7/t,v/3,4 ; v        ⇒ 2/4/ W0301
        t,v/1,2/t,v/3,4 ; v+1 ; --append=w       ⇒ t,v,w/1,2,3/t,v,w/3,4,5 W0301
        t,v/1,2/t,v/3,4 ; $v ; --lang=tcl        ⇒ 2/4/ W0301
        t,v/1,2/v,t/4,3 ; v ; --header=1         ⇒ 2/ E0704
        1,2/3,4/1,2 ; col2 ; --header=1          ⇒ 4/2/"#,
        summary,
    );
}

#[test]
fn a_loggers_settings_are_not_calculated_in_silence() {
    check(
        r"Source,CH2/Gain,20/Range,5/Second,Volt/0,1.5/1,2.5 ; ch2      ⇒ 1.5/2.5/ W0301
        Source,CH2/Gain,20/Second,Volt/0,1.5 ; ch2 ; --append=y         ⇒ Source,CH2,y/Gain,20/Second,Volt/0,1.5,1.5 W0301
        Source,CH2/Gain,20/Second,Volt/0,1.5 ; ch2 ; --header=1 ; --skip=3 ⇒ 1.5/
        Source,CH2/Gain,20/Second,Volt/0,1.5 ; ch2 ; --skip=0           ⇒ 20//1.5/ E0703
        Source,CH2/Gain,20/Range,5/0,1.5/1,2.5 ; ch2                    ⇒ 20/5/1.5/2.5/ W0301
        t,a,b/Gain,20,/Range,5,/,,/0,1,2 ; a                               ⇒ 1/ W0301
        %Log%/Name : Oil/Span : 150,0/Unit : 7/9:00:01,80,1/9:00:02,81,1 ; col2 ⇒ 80/81/ W0301
        Name : Oil/Span : 150,0/9:00:01,80/9:00:02,81 ; col2 ; --header=0 ⇒ 80/81/ W0301
        rate=10/t,v/1,2 ; col2                                          ⇒ 2/
        dose,v/control,1/10,2/20,3 ; v                                  ⇒ 1/2/3/
        day,v/Mon 8:00,1/Tue 8:00,2/3 May,3 ; v                         ⇒ 1/2/3/
        mac,v/fa:01,1/c2:07,2/00:1b,3 ; v                               ⇒ 1/2/3/
        id,v/A1,1/B2,2/7,3 ; v                                          ⇒ 1/2/3/",
        summary,
    );
    let long = "Name : Oil\nSpan : 150,0\n".repeat(5000) + "0.1,80,1\n0.2,81,1\n";
    assert_eq!(on(&long, &["col2"]).out, "80\n81\n");
    assert_eq!(on(&long, &["col2", "--header=0", "--skip=10000"]).out, "80\n81\n");
}

#[test]
fn skipped_lines_are_counted_and_not_read() {
    check(
        r#""open//5,5/1,2/3,"4" ; col2 ; --skip=3 ; --header=0     ⇒ 2/4/
        v,w/9,9/t,v/1,2 ; v ; --skip=2                             ⇒ 2/
        v,w/9,9/t,v/1,2 ; v ; --skip=2 ; --header=3                ⇒ 2/
        note/1,2 ; col2 ; --skip=1 ; --header=0 ; --append=y       ⇒ note/1,2,2
        t,v/1,2 ; col2 ; --skip=9 ; --header=0                     ⇒ E0704"#,
        summary,
    );
}

#[test]
fn a_loose_match_does_not_replace_a_default_in_silence() {
    let sheet = "input x\ninput g = 3\noutput y = g*x";
    check(
        r"x,G (gauss)/1,50           ⇒ y/50/ W0301
        x,G/1,50                     ⇒ y/50/ W0301
        X (mm),g/1,50                ⇒ y/50/
        x,G/1,50 ; --column=g=col2   ⇒ y/50/
        x,G/1,50 ; --var=g=3         ⇒ y/3/",
        |case| summary(&format!("{case} ; --sheet ; {sheet}")),
    );
}

#[test]
fn only_a_number_is_told_about_the_decimal_mark() {
    let advice = |cell: &str| {
        let err = on(format!("t;v\n2.5;1\n{cell};1\n"), &["t"]).err;
        let said = ["--decimal", "a date or a time"].into_iter().filter(|word| err.contains(word));
        said.collect()
    };
    check(
        r"1,5                    ⇒ --decimal
        24.12.2026               ⇒ a date or a time
        08:15:00,250             ⇒ a date or a time
        2026-12-24T08:15:00.5Z   ⇒ a date or a time
        1.5 V                    ⇒",
        advice,
    );
}

#[test]
fn an_unknown_column_is_told_what_there_is() {
    let run = on("Pump 4\nTime (s),2theta\n1,2\n", &["volts"]);
    assert!(
        run.err
            .contains("line 2 of log.csv has the columns `Time (s)` as `Time`, `2theta` as `col2`"),
        "{}",
        run.err
    );
}

#[test]
fn appending_keeps_bytes_that_would_not_survive_decoding() {
    let folder = tempfile::tempdir().unwrap();
    let appended = |table: &[u8], flags: &[&str]| {
        fs::write(folder.path().join("t.csv"), table).unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_exprloom"));
        command
            .current_dir(&folder)
            .args(["eval", "v", "--csv", "t.csv"])
            .args(flags)
            .output()
            .unwrap()
            .stdout
    };
    // Shift_JIS has two codes for ≒, and an encoder writes the other.
    let flags = ["--append=w", "--encoding=shift_jis"];
    assert_eq!(appended(b"v,n\r\n1,\x87\x90,\r\n\0", &flags), b"v,n,w\r\n1,\x87\x90,1,\r\n\0");

    let late = [b"v,n\n", &b"1,ok\n".repeat(30_000)[..], b"2,\xB0\n"].concat();
    let out = appended(&late, &["--append=°C"]);
    assert!(out.starts_with(b"v,n,\xB0C\n1,ok,1\n") && out.ends_with(b"2,\xB0,2\n"));
}

/// A row whose result is its own number, or `None` and something wrong.
fn row() -> impl Strategy<Value = Result<&'static str, &'static str>> {
    let good =
        ["#,ok", "#,\"a, b\"", "#,\"say \"\"hi\"\"\"", "#,6\" pipe on", "#", " # ,", "\"#\",,"];
    let bad = ["#,\"open", "\"#,ok", ",", ",ok", "x,y", "#,a,b", "1e999,", "#x,", "\"\"\"x"];
    prop_oneof![
        proptest::sample::select(good.to_vec()).prop_map(Ok),
        proptest::sample::select(bad.to_vec()).prop_map(Err)
    ]
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn results_stay_beside_their_rows_whatever_is_wrong_with_others(
        rows in proptest::collection::vec(row(), 0..12),
        line_end in proptest::sample::select(vec!["\n", "\r\n", "\r"]),
    ) {
        let (mut table, mut expected) = (format!("v,n{line_end}"), String::new());
        for (number, row) in rows.into_iter().chain([Ok("#,last")]).enumerate() {
            let (Ok(text) | Err(text)) = row;
            table += &(text.replace('#', &number.to_string()) + line_end);
            expected += &row.map_or("\n".to_owned(), |_| format!("{number}\n"));
        }
        let run = on(&table, &["v"]);
        // Two stray quotes can make a valid cell, which no reader could tell from one that is meant.
        prop_assert!(run.out == expected || run.err.contains("are read as one row"), "{table:?}: {:?}", run.out);
    }
}

#[test]
fn bare_rows_read_as_quoted_ones_do() {
    let cells =
        ["1.5", "-2", "0", "007", "1e3", " 4", "x", "", "-9999", "1.", "#5", "1e999", "inf"];
    let table = |quote: &str| {
        let rows = cells.iter().flat_map(|a| cells.map(|b| format!("9,{quote}{a}{quote},{b}\r\n")));
        format!("n,a,b\r\n{}9,1\r\n9,1,2,3\r\n9,1,2", rows.collect::<String>())
    };
    let flags = ["--missing=-9999", "--digits", "5", "--lang", "emexpr"];
    for formula in ["a / b", "1 / (1 / a) + b", "total = a; total + b"] {
        let [bare, quoted] =
            ["", "\""].map(|quote| on(table(quote), &[&[formula], &flags[..]].concat()));
        assert!(bare.out.lines().filter(|line| !line.is_empty()).count() > 30, "{}", bare.err);
        let rows = |run: &Run| {
            Vec::from_iter(run.err.lines().map(|line| line.split(':').nth(1).map(str::to_owned)))
        };
        assert_eq!(
            (bare.status, &bare.out, rows(&bare)),
            (quoted.status, &quoted.out, rows(&quoted))
        );
    }
}

#[test]
fn results_keep_their_order_around_rows_that_fail() {
    let is_bad = |row: &i32| row % 777 == 0;
    let cell = |row| if is_bad(&row) { "none\n".to_owned() } else { format!("{row}\n") };
    let result = |row| if is_bad(&row) { "\n".to_owned() } else { format!("{}\n", 2 * row) };
    let table = "x\n".to_owned() + &String::from_iter((1..20_000).map(cell));
    assert!(on(table, &["2*x"]).out == String::from_iter((1..20_000).map(result)));
}
