//! The formulas, and the values of their variables.

pub const NAMES: [&str; 6] = ["a", "b", "c", "d", "x", "y"];
pub const VALUES: [f64; 6] = [1.1, 2.23, 3.37, 0.47, 0.61, 1.93];
/// The places of `a` and `x`, which change before every evaluation. Each formula uses one or both.
pub const CHANGING: [usize; 2] = [0, 4];

pub const LONG: &str = include_str!("../corpus/long.txt");
pub const MIXED: &str = include_str!("../corpus/mixed.txt");
pub const ASCIIMATH: &str = include_str!("../corpus/asciimath.txt");

pub fn formulas(corpus: &str) -> impl Iterator<Item = &str> {
    corpus.lines().filter(|line| !line.starts_with('#'))
}

/// The values that `a` and `x` take in turn.
pub static INPUTS: [[f64; 2]; 64] = {
    let mut inputs = [[0.0; 2]; 64];
    let mut step = 0;
    while step < inputs.len() {
        inputs[step] = [VALUES[0] + 0.0137 * step as f64, VALUES[4] + 0.0091 * step as f64];
        step += 1;
    }
    inputs
};
