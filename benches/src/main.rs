//! exprloom beside its peers. `scripts/bench` runs this; docs/performance.md gives the method.
//! Arguments choose parts by name.

mod columns;
mod compile;
mod corpus;
mod csv;
mod evaluate;
mod peers;
mod render;
mod scaling;
mod timing;

use timing::Scores;

/// A ratio's name, the peer, and our contender.
type Ratio = (&'static str, &'static str, &'static str);

/// A part's name and title, its work, and its ratios.
type Part = (&'static str, &'static str, fn() -> Scores, &'static [Ratio]);

const OURS: &str = "exprloom";

const PARTS: &[Part] = &[
    (
        "long",
        "One evaluation, long formulas",
        || evaluate::scores(corpus::LONG),
        &[
            ("eval_long_exprtk", "ExprTk", OURS),
            ("eval_long_fasteval", "fasteval", OURS),
            ("program_long_exprtk", "ExprTk", evaluate::SHARED),
        ],
    ),
    (
        "mixed",
        "One evaluation, mixed formulas",
        || evaluate::scores(corpus::MIXED),
        &[
            ("eval_mixed_exprtk", "ExprTk", OURS),
            ("eval_mixed_muparser", "muparser", OURS),
            ("program_mixed_exprtk", "ExprTk", evaluate::SHARED),
        ],
    ),
    ("types", "One evaluation in each type", evaluate::types, &[]),
    ("prepare", "Making an evaluator, long formulas", evaluate::preparing, &[]),
    (
        "compile",
        "MEP text to a program",
        compile::on_the_host,
        &[("compile_fasteval", "fasteval", OURS)],
    ),
    (
        "device",
        "The on-device compiler",
        compile::on_a_device,
        &[("device_compile_nanoexpr", "nanoexpr", OURS)],
    ),
    (
        "render",
        "AsciiMath to MathML",
        render::scores,
        &[
            ("render_mathemascii", "mathemascii", OURS),
            ("render_parse_only", "asciimath-parser, parsing", OURS),
            ("render_pest", "exprloom, with pest", OURS),
        ],
    ),
    (
        "columns",
        "One row of a million, arithmetic",
        || columns::scores(columns::ARITHMETIC),
        &[("columns_numexpr", "numexpr", OURS)],
    ),
    (
        "columns",
        "One row of a million, branches",
        || columns::scores(columns::BRANCHES),
        &[("columns_branches_numexpr", "numexpr", OURS)],
    ),
    (
        "columns",
        "One row of a million, functions",
        || columns::scores(columns::FUNCTIONS),
        &[("columns_functions_numexpr", "numexpr", OURS)],
    ),
    ("csv", "One row of a table of two million", csv::scores, &[("csv_mawk", "mawk", OURS)]),
];

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).collect();
    let is_chosen = |name: &str| chosen.is_empty() || chosen.iter().any(|part| part == name);
    let mut ratios = String::new();
    for (_, title, measure, wanted) in PARTS.iter().filter(|part| is_chosen(part.0)) {
        let scores = measure();
        scores.print(title);
        ratios.extend(wanted.iter().filter_map(|(name, peer, ours)| {
            Some(format!("\nratio {name} {:.2}", scores.of(peer)? / scores.of(ours)?))
        }));
    }
    if is_chosen("scaling") {
        scaling::print();
    }
    if is_chosen("sheets") {
        scaling::print_sheets();
    }
    println!("{ratios}");
}
