//! exprloom beside its peers. `scripts/bench` runs this; docs/performance.md gives the method.
//! Arguments choose parts by name.

mod columns;
mod compile;
mod corpus;
mod evaluate;
mod peers;
mod render;
mod scaling;
mod timing;

use timing::Scores;

/// A part's name and title, its work, and each of its ratios with its peer.
type Part = (&'static str, &'static str, fn() -> Scores, &'static [(&'static str, &'static str)]);

const PARTS: &[Part] = &[
    (
        "long",
        "One evaluation, long formulas",
        || evaluate::scores(corpus::LONG),
        &[("eval_long_exprtk", "ExprTk"), ("eval_long_fasteval", "fasteval")],
    ),
    (
        "mixed",
        "One evaluation, mixed formulas",
        || evaluate::scores(corpus::MIXED),
        &[("eval_mixed_exprtk", "ExprTk"), ("eval_mixed_muparser", "muparser")],
    ),
    ("compile", "MEP text to a program", compile::on_the_host, &[("compile_fasteval", "fasteval")]),
    (
        "device",
        "The on-device compiler",
        compile::on_a_device,
        &[("device_compile_nanoexpr", "nanoexpr")],
    ),
    (
        "render",
        "AsciiMath to MathML",
        render::scores,
        &[
            ("render_mathemascii", "mathemascii"),
            ("render_parse_only", "asciimath-parser, parsing"),
            ("render_pest", "exprloom, with pest"),
        ],
    ),
    ("columns", "One row of a million", columns::scores, &[("columns_numexpr", "numexpr")]),
];

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).collect();
    let is_chosen = |name: &str| chosen.is_empty() || chosen.iter().any(|part| part == name);
    let mut ratios = String::new();
    for (_, title, measure, peers) in PARTS.iter().filter(|part| is_chosen(part.0)) {
        let scores = measure();
        scores.print(title);
        ratios.extend(peers.iter().filter_map(|(name, peer)| {
            Some(format!("\nratio {name} {:.2}", scores.of(peer)? / scores.of("exprloom")?))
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
