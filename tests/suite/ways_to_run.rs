//! Prepared steps, a thread's kept frame and columns give what the plain machine gives: the same
//! bits, the same assignments and the same errors.

use std::sync::Arc;

use exprloom::vm::{Number, NumberType};
use exprloom::{Error, Formula, Language, NumberVisitor, Program, Sheet, Symbols};
use proptest::prelude::*;

use crate::generate::{self, VARIABLES, config};

fn shown<T: Number>(result: Result<T, Error>) -> Result<String, String> {
    let bits = |value: T| {
        let mut bytes = vec![0; T::SIZE];
        value.encode(&mut bytes);
        if value.compare(&value).is_some() { format!("{bytes:?}") } else { "NaN".to_owned() }
    };
    result.map(bits).map_err(|error| error.to_string())
}

fn all_shown<T: Number>(values: &[T]) -> Vec<Result<String, String>> {
    values.iter().map(|value| shown(Ok(value.clone()))).collect()
}

/// A fresh copy has not run yet, and so runs on the plain machine.
fn run_plainly<T: Number>(program: &Program<T>, variables: &mut [T]) -> Result<T, Error> {
    program.clone().run(variables)
}

fn all_ways_agree<T: Number>(program: &Program<T>, rows: &[Vec<T>]) {
    let (mut evaluator, mut expected) = (program.evaluator(), Vec::new());
    for row in rows {
        let (mut after, mut variables) = (row.clone(), row.clone());
        let value = shown(run_plainly(program, &mut after));
        assert_eq!(shown(program.eval(row)), value);
        assert_eq!(shown(program.run(&mut variables)), value);
        assert_eq!(all_shown(&variables), all_shown(&after));
        evaluator.variables_mut().clone_from_slice(row);
        assert_eq!(shown(evaluator.eval()), value);
        assert_eq!(all_shown(evaluator.variables_mut()), all_shown(&after));
        expected.push((value, all_shown(&after)));
    }

    let column = |at: usize| Vec::from_iter(rows.iter().map(|row| row[at].clone()));
    let owned = Vec::from_iter((0..program.variables().len()).map(column));
    let columns = Vec::from_iter(owned.iter().map(Vec::as_slice));
    let (mut results, mut outputs) = (column(0), owned.clone());
    let failed_row = expected.iter().position(|(value, _)| value.is_err());
    let outcome = program.eval_columns(&columns, &mut results);
    assert_eq!(outcome.err().and_then(|error| error.row()), failed_row);
    let mut named =
        Vec::from_iter(program.variables().zip(outputs.iter_mut().map(Vec::as_mut_slice)));
    let outcome = program.run_columns(&columns, &mut named);
    assert_eq!(outcome.err().and_then(|error| error.row()), failed_row);
    for (row, (value, after)) in expected.iter().enumerate().take(failed_row.unwrap_or(usize::MAX))
    {
        assert_eq!(&shown(Ok(results[row].clone())), value, "row {row}");
        let found = Vec::from_iter(outputs.iter().map(|output| output[row].clone()));
        assert_eq!(&all_shown(&found), after, "row {row}");
    }
}

/// Small whole numbers of either sign, in no order.
fn rows<T: Number>(count: usize, width: usize) -> Vec<Vec<T>> {
    let value = |seed: usize| T::parse(&((seed * seed % 23) as i32 - 9).to_string()).unwrap();
    (0..count).map(|row| (0..width).map(|at| value(row * (at + 1) + 5 * at)).collect()).collect()
}

/// A formula, and how many rows to try it on.
struct Agrees<'a>(&'a Formula, usize);

impl NumberVisitor for Agrees<'_> {
    type Output = bool;

    /// False if the type lacks something that the formula uses.
    fn visit<T: Number + Send + Sync>(self) -> bool {
        let checked = |x: &[T]| if x[0].is_true() == Ok(true) { Ok(x[0].clone()) } else { Err(7) };
        let symbols = Symbols::<T>::new().variables(VARIABLES).function("checked", 1, checked);
        self.0.compile(&symbols).map(|program| all_ways_agree(&program, &rows(self.1, 3))).is_ok()
    }
}

const PREPARED: [NumberType; 5] =
    [NumberType::F64, NumberType::F32, NumberType::I32, NumberType::I64, NumberType::Q16_16];

fn in_any_type() -> impl Strategy<Value = String> {
    generate::formulas(
        &["x", "y", "z", "x", "y", "0", "1", "3", "100", "(x+y)", "x^3", "y^4", "z^2"],
        &[
            "#+#",
            "#-#",
            "#*#",
            "#/#",
            "(#)*(#)",
            "(#)-(#)",
            "(-#)",
            "(#)^2",
            "(#)^3",
            "(#)^7",
            "(#<#)",
            "(#==#)",
            "if(#,#,#)",
            "if(#<y,#,#)",
            "if(#>=#,#,x)",
            "(# and #)",
            "(# or #)",
            "(not #)",
            "abs(#)",
            "max(#,#)",
            "(#) mod (#)",
            "checked(#)",
        ],
    )
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn in_every_type(text in in_any_type(), number_type in proptest::sample::select(&PREPARED[..])) {
        let formula = Formula::parse(Language::Mep, &text).unwrap();
        prop_assume!(number_type.visit(Agrees(&formula, 20)).unwrap());
    }

    #[test]
    fn with_every_function(text in generate::mep()) {
        prop_assert!(Agrees(&Formula::parse(Language::Mep, &text).unwrap(), 20).visit::<f64>());
    }

    #[test]
    fn with_assignments(text in generate::emexpr(), number_type in proptest::sample::select(&PREPARED[..])) {
        prop_assume!(number_type.visit(Agrees(&Formula::parse(Language::EmExpr, &text).unwrap(), 20)).unwrap());
    }
}

#[test]
fn past_a_window_of_steps_and_a_small_frame() {
    let sum = |terms: usize, term: &dyn Fn(usize) -> String| {
        Vec::from_iter((1..=terms).map(term)).join("+")
    };
    let few_values = sum(700, &|at| format!("(x*{}-y)", at % 50));
    let many_values = sum(400, &|at| format!("if(x<{at}-200,y-{at},z)"));
    for text in [
        format!("if(x>y,{few_values},z)-z"),
        format!("if(x>y,{},z)", sum(90, &|at| format!("(x*{at}-y)"))),
        format!("{few_values}+checked(x)/y"),
        format!("{many_values}+1/z"),
    ] {
        let formula = Formula::parse(Language::Mep, &text).unwrap();
        assert!(Agrees(&formula, 18).visit::<f64>() && Agrees(&formula, 18).visit::<i32>());
    }
}

#[test]
fn when_whole_blocks_take_one_side() {
    let text = "if(x<400, if(y>0, sin(x)*(y+1)-(x+2)*y, x), if(x<600 and y, ln(x), (x-y)*(x+y)))";
    let program = text.parse::<Formula>().unwrap().compile::<f64>(&Symbols::new()).unwrap();
    let rows = Vec::from_iter((0..1300).map(|row| vec![f64::from(row), f64::from(row % 3 - 1)]));
    all_ways_agree(&program, &rows);
}

#[test]
fn in_every_example_sheet() {
    for file in std::fs::read_dir("examples/sheets").unwrap() {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
        let sheet = Sheet::parse(Language::Mep, text.as_str()).unwrap();
        let calculator = sheet.compile::<f64>(&Symbols::new()).unwrap();
        let program = calculator.program();
        all_ways_agree(program, &rows(300, program.variables().len()));
    }
}

fn compiled(text: &str, symbols: Symbols<f64>) -> Program<f64> {
    text.parse::<Formula>().unwrap().compile(&symbols.variables(["x"])).unwrap()
}

#[test]
fn programs_take_turns_and_call_each_other() {
    let inner = Arc::new(compiled("x*2+1", Symbols::new()));
    let called = inner.clone();
    let symbols = Symbols::new().function("inner", 1, move |x: &[f64]| Ok(called.eval(x).unwrap()));
    let outer = compiled("x*7+inner(x+5)*3", symbols);
    for x in (0..10).map(f64::from) {
        assert_eq!(inner.eval(&[x]).unwrap(), x * 2.0 + 1.0);
        assert_eq!(outer.eval(&[x]).unwrap(), x * 7.0 + ((x + 5.0) * 2.0 + 1.0) * 3.0);
    }
    assert!(inner.eval(&[1.0]).is_ok() && inner.eval(&[1.0, 2.0]).is_err());
}

#[test]
fn a_call_allocates_nothing() {
    let symbols = Symbols::new().function("half", 1, |x: &[f64]| Ok(x[0] / 2.0));
    let program = compiled("half(x)+1", symbols);
    let runs = || (0..5).for_each(|_| assert_eq!(program.eval(&[3.0]).unwrap(), 2.5));
    assert_ne!(allocation_counter::measure(runs).count_total, 0);
    assert_eq!(allocation_counter::measure(runs).count_total, 0);
}

#[test]
fn outputs_need_known_names_and_one_length() {
    let program = compiled("x", Symbols::new());
    let message = |outputs: &mut [(&str, &mut [f64])]| {
        program.run_columns(&[&[1.0]], outputs).unwrap_err().first().message().to_owned()
    };
    assert_eq!(message(&mut [("y", &mut [0.0])]), "the program has no variable `y`");
    assert_eq!(
        message(&mut [("x", &mut [0.0]), ("x", &mut [0.0; 2])]),
        "the column of `x` has 2 values, for 1 results"
    );
}

#[test]
fn threads_give_the_same_results_and_the_first_error() {
    let formula = "if(x>70000,1000/(x mod 40000),x)".parse::<Formula>().unwrap();
    let program = formula.compile::<i64>(&Symbols::new()).unwrap();
    let column = Vec::from_iter(0..200_000);
    let [mut alone, mut shared] = [(); 2].map(|()| vec![0; column.len()]);
    assert_eq!(program.eval_columns(&[&column], &mut alone).unwrap_err().row(), Some(80_000));
    assert_eq!(program.par_eval_columns(&[&column], &mut shared).unwrap_err().row(), Some(80_000));
    assert_eq!(alone[..80_000], shared[..80_000]);
}

/// No compiler writes this, but the verifier lets it pass.
#[test]
fn a_slot_that_is_read_first_is_zero_in_every_row() {
    let sound = compiled("x", Symbols::new()).image();
    let (counts, load_add_store) = ([3, 0, 0], [0x40, 2, 0, 0x42, 0, 0, 0x41, 2, 0]);
    let mut image = [&sound[..11], &counts, &load_add_store].concat();
    image.extend(crc32fast::hash(&image).to_le_bytes());
    let program = Program::<f64>::from_image(&image, &Symbols::new().variables(["x"])).unwrap();
    all_ways_agree(&program, &rows(600, 1));
}
