//! `--watch`, which reruns a command whenever a file is saved.

use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

use clap::Args;

use crate::io::console::Console;
use crate::io::outcome::{Outcome, Stop};
use crate::io::paths;

/// How often the files are polled. Polling is cheap for two small files, and works on every system
/// and with every editor.
const INTERVAL: Duration = Duration::from_millis(150);

#[derive(Args)]
pub struct WatchFlag {
    /// Run again whenever one of the files is saved, until Ctrl-C
    #[arg(long)]
    watch: bool,
}

impl WatchFlag {
    pub fn run(
        &self,
        files: &[&Path],
        console: &mut Console,
        work: impl Fn(&mut Console) -> Outcome,
    ) -> Outcome {
        if !self.watch {
            return work(console);
        }
        if files.iter().any(|file| paths::is_standard_stream(file)) {
            return Err(Stop::Usage(
                "standard input cannot be watched; give the text as an argument, or with -f",
            ));
        }
        let state = || {
            let of_file =
                |file| fs::metadata(file).ok().map(|about| (about.modified().ok(), about.len()));
            Vec::from_iter(files.iter().map(of_file))
        };
        loop {
            let seen = state();
            let outcome = work(console);
            console.recover(outcome)?;
            console.flush()?;
            console.aside("-- waiting for a change; Ctrl-C ends --");
            // An editor may save in several steps, so wait until the files have stopped changing.
            let mut last = seen.clone();
            loop {
                thread::sleep(INTERVAL);
                if std::mem::replace(&mut last, state()) == last && last != seen {
                    break;
                }
            }
        }
    }
}
