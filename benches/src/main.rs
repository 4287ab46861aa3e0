//! exprloom beside its peers. `scripts/bench` runs this; docs/performance.md gives the method.

mod corpus;
mod evaluate;
mod render;
mod timing;

fn main() {
    let long = evaluate::scores(corpus::LONG);
    long.print("One evaluation, long formulas (ns)");
    let render = render::scores();
    render.print("AsciiMath to MathML (ns a formula)");
    println!();
    long.print_ratio("eval_long_fasteval", "fasteval");
    render.print_ratio("render_mathemascii", "mathemascii");
}
