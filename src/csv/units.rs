//! Distinguishes a row of units below the header from a bad first row of data.

use super::numbers::starts_as_number;
use super::record::Record;

const PREFIXES: [&str; 12] = ["", "p", "n", "u", "µ", "μ", "m", "c", "h", "k", "M", "G"];
const SYMBOLS: &[&str] = &[
    "s", "m", "g", "A", "K", "V", "W", "J", "N", "Pa", "Hz", "Ω", "\u{2126}", "F", "C", "H", "S",
    "T", "l", "L", "mol", "bar", "rad", "Wh", "Ah", "Nm", "eV", "dB", "dBm", "lx", "psi",
];
/// Unit names, matched in any letter case and with or without a plural `s`. The entries from `ts`
/// on are labels that Campbell's and Rigol's instruments write.
const WORDS: &[&str] = &[
    "second", "sec", "minute", "min", "hour", "volt", "amp", "ampere", "watt", "ohm", "hertz",
    "deg", "degc", "degf", "degree", "celsius", "kelvin", "percent", "ppm", "rpm", "meter",
    "metre", "count", "unit", "ts", "rn", "avg", "smp", "tot", "max", "std", "sequence",
];

/// Returns true if, in the columns where `data` has numbers, `row` has no numbers and at least one
/// unit.
pub fn is_units(row: &Record, data: &Record) -> bool {
    let numeric = (0..data.len()).filter(|&column| starts_as_number(data.cell(column)));
    let cells: Vec<&str> = numeric.map(|column| row.cell(column)).collect();
    cells.iter().any(|cell| is_unit(cell))
        && cells.iter().all(|cell| is_unit(cell) || !starts_as_number(cell))
}

fn is_unit(cell: &str) -> bool {
    let is_bracketed = matches!(cell.as_bytes(), [b'(', .., b')'] | [b'[', .., b']']);
    let is_known = |word: &str| {
        let lower = word.to_lowercase();
        PREFIXES
            .iter()
            .any(|prefix| word.strip_prefix(prefix).is_some_and(|rest| SYMBOLS.contains(&rest)))
            || WORDS.contains(&&*lower)
            || lower.strip_suffix('s').is_some_and(|word| WORDS.contains(&word))
    };
    let mut words =
        cell.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).peekable();
    let is_spelt = words.peek().is_some() && words.all(is_known) && !cell.contains("N/A");
    let is_quantity =
        starts_as_number(cell.trim_start_matches(['(', '['])) && !cell.starts_with("1/");
    !is_quantity && (is_bracketed || is_spelt || cell.starts_with(['°', '%']))
}
