//! `exprloom completions`.

use clap::{Args, Command};
use clap_complete::Shell;

use crate::io::console::Console;
use crate::io::outcome::Outcome;

/// Print a script that completes exprloom's commands and flags in a shell
#[derive(Args)]
#[command(
    after_help = "Example:\n  exprloom completions bash > ~/.local/share/bash-completion/completions/exprloom"
)]
pub struct Completions {
    shell: Shell,
}

impl Completions {
    pub fn run(&self, mut cli: Command, console: &mut Console) -> Outcome {
        // Generate into a buffer, because the generator panics if a write fails.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut cli, "exprloom", &mut script);
        console.write(&script)
    }
}
