//! Which columns answer to a variable's name.

use std::collections::HashMap;

use super::records::Record;

/// `Flow_Rate_l_min` for `Flow Rate (l/min)`.
pub fn as_name(header: &str) -> String {
    header
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}

/// The columns by their headers: as they are, as names, and as names in lower case.
pub struct Headers([HashMap<String, Vec<usize>>; 3]);

impl Headers {
    pub fn of(row: &Record) -> Self {
        let mut maps: [HashMap<String, Vec<usize>>; 3] = Default::default();
        for (column, cell) in row.cells().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let name = as_name(cell);
            let keys = [cell.to_owned(), name.clone(), name.to_lowercase()];
            maps.iter_mut()
                .zip(keys)
                .for_each(|(map, key)| map.entry(key).or_default().push(column));
        }
        Self(maps)
    }

    /// Those that spell the name most closely.
    pub fn named(&self, name: &str) -> &[usize] {
        let keys = [name, name, &as_name(name).to_lowercase()];
        self.0.iter().zip(keys).find_map(|(map, key)| map.get(key)).map_or(&[], Vec::as_slice)
    }
}
