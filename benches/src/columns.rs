//! A million rows on one thread, beside numexpr, which runs in a Python process that waits its turn.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use exprloom::Symbols;

use crate::evaluate::{agree, compile, options};
use crate::timing::{Scores, repeat};

const ROWS: usize = 1_000_000;
const NAMES: [&str; 4] = ["a", "b", "c", "d"];

pub const ARITHMETIC: [&str; 3] = ["0.25*a^3+0.75*a^2-1.5*a-2", "a*b+c*d", "sqrt(a*a+b*b)"];
pub const BRANCHES: [&str; 3] =
    ["if(a>1.5,a*b,a+b)", "if(a<1.3,0,if(a>1.7,1,(a-1.3)*2.5))", "if(a*b>c,sqrt(a*b-c),c/d)"];
pub const FUNCTIONS: [&str; 3] = ["sin(a)*b+c", "exp(-a*b)", "a^b+cos(c)"];

struct Numexpr(Child);

impl Numexpr {
    fn start() -> Self {
        let python = std::env::var("PYTHON").unwrap_or("python3".to_owned());
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/numexpr_peer.py");
        let mut command = Command::new(python);
        Self(
            command
                .args([script, &ROWS.to_string()])
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
                .unwrap(),
        )
    }

    /// The result for the last row.
    fn evaluate(&mut self, formula: &str) -> f64 {
        self.0
            .stdin
            .as_ref()
            .unwrap()
            .write_all(
                format!("{}\n", formula.replace('^', "**").replace("if(", "where(")).as_bytes(),
            )
            .unwrap();
        let mut answer = String::new();
        BufReader::new(self.0.stdout.as_mut().unwrap()).read_line(&mut answer).unwrap();
        answer.trim().parse().expect("numexpr answers")
    }
}

pub fn scores(formulas: [&'static str; 3]) -> Scores {
    // Scattered, so that neighbouring rows take different branches. numexpr_peer.py has the same.
    let scattered = |row: usize| (row * row % ROWS) as f64 / ROWS as f64;
    let columns = [1.0, 2.0, 3.0, 4.0]
        .map(|first| Vec::from_iter((0..ROWS).map(|row| first + scattered(row))));
    let (columns, numexpr) =
        (columns.each_ref().map(Vec::as_slice), RefCell::new(Numexpr::start()));
    let scores = Scores::over(formulas, |text| {
        let (program, mut results) =
            (compile(text, &options(), &Symbols::new().variables(NAMES)), vec![0.0; ROWS]);
        program.eval_columns(&columns, &mut results).unwrap();
        assert!(agree(numexpr.borrow_mut().evaluate(text), results[ROWS - 1]), "{text}");
        let numexpr = &numexpr;
        vec![
            ("exprloom", repeat(move || program.eval_columns(&columns, &mut results))),
            ("numexpr", repeat(move || numexpr.borrow_mut().evaluate(text))),
        ]
    });
    numexpr.into_inner().0.wait().unwrap();
    scores.each_of(ROWS)
}
