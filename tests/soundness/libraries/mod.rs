//! Measures each float function on each math library, and checks the analysis against the results.
//!
//! This has no table of errors. It asks the analysis about the worst arguments that it finds, so it
//! checks all that is assumed there: the error, the limits on the result, and that it is finite.

mod arguments;
mod hunt;

use std::collections::BTreeMap;

use arguments::Shape;
use exprloom::analysis::{Libm, Question};
use exprloom::{Formula, Language, Symbols};
use hunt::{Float, Hunt, Sample, libm_of};

use crate::c_runtime::{CRuntime, Server};

/// The functions that a library approximates, and for which the analysis has a model.
const MODELLED: &[(Shape, &str)] = &[
    (Shape::Positive, "sqrt ln log2 log10"),
    (Shape::Any, "cbrt log1p atan atand asinh tanh"),
    (Shape::Exponent, "exp exp2 expm1 sinh cosh"),
    (Shape::Radians, "sin cos tan"),
    (Shape::Degrees, "sind cosd tand"),
    (Shape::WithinOne, "asin acos asind acosd atanh"),
    (Shape::FromOne, "acosh"),
    (Shape::Pair, "hypot atan2 atan2d"),
    (Shape::Power, "pow"),
    (Shape::Pair, "logbase"),
    (Shape::WithCount, "root"),
    (Shape::Triple, "fma"),
];

/// These are exact, or nearly so, or have no model. So they get a smaller share of the time.
const OTHERS: &[(Shape, &str)] = &[
    (Shape::Pair, "add sub mul div fmod mod remainder fmin fmax fdim copysign"),
    (Shape::Any, "abs floor ceil round trunc rint logb erf erfc tgamma lgamma digamma factorial"),
    (Shape::WithCount, "ldexp roundto"),
    (Shape::Counts, "gcd lcm ncr npr"),
];

const LIBRARIES: [&str; 5] = ["Rust", "glibc", "newlib", "picolibc", "avr-libc"];

fn formula_of(name: &str, shape: Shape) -> String {
    match (name, shape.arity()) {
        ("add", _) => "x + y".to_owned(),
        ("sub", _) => "x - y".to_owned(),
        ("mul", _) => "x * y".to_owned(),
        ("div", _) => "x / y".to_owned(),
        ("roundto", _) => "round(x, y)".to_owned(),
        ("digamma", _) => "polygamma(0, x)".to_owned(),
        (_, arity) => format!("{name}({})", ["x", "y", "z"][..arity].join(", ")),
    }
}

struct Survey {
    effort: usize,
    runtimes: Vec<CRuntime>,
    reference: Server,
    results_compared: usize,
    results_analysed: usize,
    failures: Vec<String>,
}

impl Survey {
    /// Prints a row of the table: each library's largest error, and the most that any result used of
    /// the error that the analysis allows.
    fn measure<T: Float>(&mut self, name: &str, shape: Shape, is_modelled: bool) {
        let text = formula_of(name, shape);
        let [plain, disguised] = [text.clone(), text.replace("(x", "(fmax(x, w)")]
            .map(|text| Formula::parse(Language::Mep, text).unwrap());
        let program = plain.compile::<T>(&Symbols::new().variables(["x", "y", "z"])).unwrap();
        let effort = if is_modelled { self.effort } else { self.effort / 8 };
        let mut hunt = Hunt {
            name,
            shape,
            rounds: effort.max(1),
            resolution: (effort as f64).sqrt().min(8.0) / 2.0,
            runtimes: &mut self.runtimes,
            reference: &mut self.reference,
        };
        let (samples, count) = hunt.run(&program);
        self.results_compared += count;
        self.results_analysed += samples.len();

        let mut largest: BTreeMap<&str, (f64, f64)> = BTreeMap::new();
        for sample in &samples {
            let runtime = sample.runtime.map(|index| &self.runtimes[index]);
            let libm = libm_of(&self.runtimes, sample.runtime);
            let formula = if libm == Libm::Rust { &disguised } else { &plain };
            let share = match share_of_bound::<T>(formula, libm, sample) {
                Ok(share) => share,
                Err(_) if is_known_exception(name, libm, sample) => 0.0,
                Err(complaint) => {
                    self.failures.push(format!(
                        "{name}{:?} in {} is {:e} with {}, off by {:.2} ULP: {complaint}",
                        &sample.arguments[..shape.arity()],
                        T::TYPE,
                        sample.result,
                        runtime.map_or("Rust".to_owned(), CRuntime::to_string),
                        sample.error,
                    ));
                    f64::INFINITY
                }
            };
            let entry = largest.entry(runtime.map_or("Rust", |runtime| &runtime.library));
            let (error, most_share) = entry.or_default();
            *error = error.max(sample.error.abs());
            *most_share = most_share.max(share);
        }
        let cell = |library: &str| match largest.get(library) {
            None => String::new(),
            Some(&(error, share)) => {
                let error =
                    if error < 1e4 { format!("{error:.2}") } else { format!("{error:.0e}") };
                if share == 0.0 { error } else { format!("{error} ({:.0}%)", 100.0 * share) }
            }
        };
        print_row(&format!("{name} {}", T::TYPE), LIBRARIES.map(cell));

        // An analysis that bounded nothing would pass every check above.
        let is_bounded = |library| largest.get(library).is_none_or(|entry| entry.1 > 0.0);
        if is_modelled && !["Rust", "glibc", "avr-libc"].into_iter().all(is_bounded) {
            self.failures.push(format!("{name} in {} has no bound on some library", T::TYPE));
        }
    }
}

/// avr-libc's division may round a subnormal quotient the wrong way. The manual states this.
fn is_known_exception(name: &str, libm: Libm, sample: &Sample) -> bool {
    let is_subnormal = sample.truth.abs() < f64::from(f32::MIN_POSITIVE);
    name == "div" && libm == Libm::Avr && is_subnormal && sample.error.abs() <= 0.75
}

fn print_row(label: &str, cells: [String; 5]) {
    println!("{label:14}{}", cells.map(|cell| format!("{cell:16}")).concat().trim_end());
}

/// Returns the sample's error as a share of the bound that the analysis gives at its arguments, or 0
/// if there is no bound. Fails if the analysis proves something that the sample refutes.
fn share_of_bound<T: Float>(formula: &Formula, libm: Libm, sample: &Sample) -> Result<f64, String> {
    // The shortest decimal for the type's largest value may lie outside the type's range.
    let largest = T::FORMAT.largest();
    let literal = |x: f64| if x.abs() == largest { format!("{x:.0}") } else { format!("{x:e}") };
    let [x, y, z] = sample.arguments.map(literal);
    let mut question = Question::new().libm(libm).effort(1).value("w", 0);
    if libm == Libm::Rust {
        // Given one input, the analysis would run Rust's function and not use its table. So the
        // formula has `fmax(x, w)` for `x`, and `w` has too many values to try.
        question = question.effort(0).range("w", literal(-largest), &x);
    }
    let question = question.value("x", x).value("y", y).value("z", z);
    let analysis =
        formula.analyze::<T>(&Symbols::new().variables(["x", "y", "z", "w"]), &question).unwrap();
    let output = &analysis.outputs()[0];
    if !analysis.faults().is_empty() {
        return Ok(0.0);
    }
    if !output.range().is_some_and(|range| range.contains(&sample.result)) {
        return Err(format!("the analysis has it in {:?}", output.range()));
    }
    let allowed = output.error_bound().map_or(f64::INFINITY, |bound| bound / sample.spacing);
    // The sample's error is itself rounded.
    if sample.error.abs() > allowed + 1e-9 {
        return Err(format!("the analysis allows {allowed:.2}"));
    }
    Ok(sample.error.abs() / allowed.max(1e-9))
}

#[test]
#[ignore = "scripts/libm-errors builds what this needs, and runs it"]
fn each_library_is_as_accurate_as_is_assumed() {
    let setting = |name: &str| std::env::var(name).expect("run scripts/libm-errors");
    let mut survey = Survey {
        effort: setting("LIBM_EFFORT").parse().expect("the effort is a whole number"),
        runtimes: CRuntime::start_all(),
        reference: Server::start(&[&setting("LIBM_REFERENCE")]),
        results_compared: 0,
        results_analysed: 0,
        failures: Vec::new(),
    };
    let chosen = setting("LIBM_FUNCTIONS");
    println!("The largest error in ULP, and the most that was used of what the analysis allows:");
    print_row("", LIBRARIES.map(str::to_owned));
    for (functions, is_modelled) in [(MODELLED, true), (OTHERS, false)] {
        for &(shape, names) in functions {
            let is_chosen =
                |name: &&str| chosen.is_empty() || chosen.split(' ').any(|it| it == *name);
            for name in names.split(' ').filter(is_chosen) {
                survey.measure::<f32>(name, shape, is_modelled);
                survey.measure::<f64>(name, shape, is_modelled);
            }
        }
    }
    let Survey { results_compared, results_analysed, failures, .. } = survey;
    println!(
        "{results_compared} results were measured, and the worst {results_analysed} analysed."
    );
    assert!(results_analysed > 0, "no function is called {chosen}");
    assert!(failures.is_empty(), "{} results refute it:\n{}", failures.len(), failures.join("\n"));
}
