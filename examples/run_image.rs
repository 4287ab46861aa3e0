//! Loads and runs an image for `f32` just as a firmware does, with the VM alone.
//!
//!     cargo run --example run_image -- pid.bin setpoint=30 measured=20 … power=0
//!
//! It takes every variable, in order, and prints each afterwards.

use exprloom::vm::{Number, Program, Table};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (path, settings) =
        arguments.split_first().ok_or("give an image, and then NAME=VALUE for each variable")?;
    let (names, values): (Vec<&str>, Vec<&str>) =
        settings.iter().filter_map(|setting| setting.split_once('=')).unzip();
    let mut variables =
        values.iter().map(|value| value.parse()).collect::<Result<Vec<f32>, _>>()?;

    let (image, bindings) = (std::fs::read(path)?, Table::new(&names).library(f32::LIBRARY));
    let program = Program::load(&image, &bindings).map_err(|error| error.to_string())?;
    program
        .run(&mut variables, &mut vec![0.0; program.scratch_len()])
        .map_err(|error| error.to_string())?;
    for (name, value) in names.iter().zip(variables) {
        println!("{name} = {}", value.display());
    }
    Ok(())
}
