//! The host's results, for the self-test to compare with.

use exprloom::vm::Number;
use exprloom::{Program, Symbols};

use crate::VARIABLES;

/// Runs an image as `exprloom run` does, on a sweep of `x`. Each run gives `x`, the result, and the
/// variables afterwards.
pub fn runs<T: Number>(image: &[u8]) -> Vec<u8> {
    let program = Program::<T>::from_image(image, &Symbols::new().variables(VARIABLES)).unwrap();
    let mut variables = VARIABLES.map(|_| T::from_bool(false));
    let mut values = Vec::new();
    for step in 0..200 {
        variables[0] = T::parse(&format!("{:.2}", 150.0 + 157.31 * f64::from(step))).unwrap();
        values.push(variables[0].clone());
        values.push(program.run_finite(&mut variables).unwrap());
        values.extend(variables.clone());
    }
    let mut bytes = vec![0; values.len() * T::SIZE];
    values.iter().zip(bytes.chunks_mut(T::SIZE)).for_each(|(value, place)| value.encode(place));
    bytes
}
