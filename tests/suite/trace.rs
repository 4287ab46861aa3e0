use exprloom::{Formula, Language, Symbols};
use proptest::prelude::*;

use crate::generate::{self, config};
use crate::support::exprloom;

#[test]
fn traces() {
    for (name, arguments) in [
        ("tcl", &["-l", "tcl", "5*2+4/2"][..]),
        ("tcl_lazy", &["-l", "tcl", "($n > 0 || [never]) ? {yes} eq \"$n\" : 1.5", "--var", "n=3"]),
        ("mep_failing", &["if(x, 1/(x-x), 2) + 3", "--var", "x=1", "--type", "i32"]),
        ("emexpr", &["-l", "emexpr", "y = -x K; y + 1", "--var", "x=2", "--def", "K(v)=v*1000"]),
        ("asciimath", &["-l", "asciimath", "sum_(k=1)^2 k + (sqrt 4)/2"]),
        ("meval", &["-l", "meval", "2^{n+1}", "--var", "n=2"]),
    ] {
        insta::assert_snapshot!(name, exprloom(&[&["trace"], arguments].concat()).out);
    }
}

#[test]
fn json() {
    let run = exprloom(&["trace", "-l", "tcl", "0 && 1/0 || 4", "--to", "json"]);
    let trace: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(trace["program"], serde_json::json!(["0", "1", "0", "/", "&&", "4", "||"]));
    assert_eq!(trace["steps"][3]["status"], "skipped");
    assert_eq!(trace["result"], serde_json::json!({"type": "INT", "value": "1"}));
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_trace_ends_as_evaluation_does(text in generate::mep(), mut values in generate::values()) {
        let (formula, symbols) = (Formula::parse(Language::Mep, &text).unwrap(), Symbols::new().variables(generate::VARIABLES));
        let named: Vec<_> = generate::VARIABLES.into_iter().zip(values).collect();
        let trace: serde_json::Value = serde_json::from_str(&formula.trace(&symbols, &named).unwrap().to_json()).unwrap();
        let last_value = trace["steps"].as_array().unwrap().last().unwrap()["stack"][0]["value"].as_str().unwrap().parse::<f64>().unwrap();
        let expected = formula.compile(&symbols).unwrap().run(&mut values).unwrap();
        prop_assert!(last_value == expected || (last_value.is_nan() && expected.is_nan()));
    }
}
