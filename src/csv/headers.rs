//! Matches a variable's name to the headers of columns.

use std::collections::HashMap;

use super::record::Record;

/// Converts a header to an identifier: `Flow Rate (l/min)` becomes `Flow_Rate_l_min`.
pub fn as_name(header: &str) -> String {
    header
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}

/// Returns the part of a header before any unit or remark: `Temp` for `Temp, °C (S/N 1)`.
pub fn stem(header: &str) -> String {
    as_name(header.split([',', '(', '[', '{', '<', '°', '%']).next().unwrap_or_default())
}

/// Returns the zero-based column index for a positional name: 2 for `col3`.
pub fn column_index(name: &str) -> Option<usize> {
    let digits = name.strip_prefix("col").filter(|digits| !digits.starts_with(['0', '+']))?;
    digits.parse::<usize>().ok()?.checked_sub(1)
}

/// Maps from a header to its column indices, ordered from the exact spelling to the loosest.
pub struct Headers([HashMap<String, Vec<usize>>; 5]);

impl Headers {
    pub fn of(row: &Record) -> Self {
        let mut maps: [HashMap<String, Vec<usize>>; 5] = Default::default();
        for (column, cell) in row.cells().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let (name, stem) = (as_name(cell), stem(cell));
            let keys = [
                cell.to_owned(),
                name.clone(),
                name.to_lowercase(),
                stem.clone(),
                stem.to_lowercase(),
            ];
            for (map, key) in maps.iter_mut().zip(keys).filter(|(_, key)| !key.is_empty()) {
                map.entry(key).or_default().push(column);
            }
        }
        Self(maps)
    }

    /// Returns the columns that match the name most closely, after how loose the match is (0 is
    /// exact).
    pub fn closest(&self, name: &str) -> Option<(usize, &[usize])> {
        let lower = as_name(name).to_lowercase();
        let mut maps = self.0.iter().zip([name, name, &lower, name, &lower]).enumerate();
        maps.find_map(|(looseness, (map, key))| Some((looseness, map.get(key)?.as_slice())))
    }

    pub fn named(&self, name: &str) -> &[usize] {
        self.closest(name).map_or(&[], |(_, columns)| columns)
    }
}
