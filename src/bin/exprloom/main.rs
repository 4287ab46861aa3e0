//! The `exprloom` command: the only code that touches files or the terminal.

mod arguments;
mod compile;
mod console;
mod emit;
mod eval;
mod files;
mod formulas;
mod inspect;
mod render;
mod run;
mod text;
mod trace;
mod values;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use console::Console;

/// Evaluate formulas, typeset them, or compile them for a microcontroller.
#[derive(Parser)]
#[command(version, after_help = "Example:\n  exprloom eval '5*2 + 4/2'")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: console::Flags,
}

#[derive(Subcommand)]
enum Command {
    Eval(eval::Eval),
    Render(render::Render),
    Compile(compile::Compile),
    Run(run::Run),
    Inspect(inspect::Inspect),
    Trace(trace::Trace),
}

fn main() -> ExitCode {
    let cli: Cli = arguments::parse();
    let mut console = Console::new(&cli.console);
    let outcome = match &cli.command {
        Command::Eval(command) => command.run(&mut console),
        Command::Render(command) => command.run(&mut console),
        Command::Compile(command) => command.run(&mut console),
        Command::Run(command) => command.run(&mut console),
        Command::Trace(command) => command.run(&mut console),
        Command::Inspect(command) => command.run(&mut console),
    };
    console.finish(outcome)
}
