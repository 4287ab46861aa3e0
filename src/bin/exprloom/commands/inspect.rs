//! `exprloom inspect`.

use std::path::PathBuf;

use clap::Args;
use exprloom::{Code, Image};

use crate::io::console::Console;
use crate::io::outcome::{self, Outcome};
use crate::io::{files, paths};

/// Show an image's header, names, sizes and instructions
#[derive(Args)]
#[command(after_help = "Example:\n  exprloom inspect q.img")]
pub struct Inspect {
    /// The output of `exprloom compile`
    image: PathBuf,
}

impl Inspect {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let bytes = files::read_image(&self.image)?;
        let refused = |error| outcome::problem(&paths::name_of(&self.image), Code::BadImage, error);
        console.print(Image::read(&bytes).map_err(refused)?)
    }
}
