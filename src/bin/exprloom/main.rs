//! The `exprloom` command: the only code that touches files or the terminal.

mod arguments;
mod commands;
mod flags;
mod io;
mod misplaced;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use exprloom::Code;

use commands::{
    analyze, check, compile, completions, eval, explain, grammar, inspect, markdown, mdbook,
    render, repl, run, trace,
};
use io::console::{self, Console};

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
    Check(check::Check),
    Analyze(analyze::Analyze),
    Markdown(markdown::Markdown),
    Mdbook(mdbook::Mdbook),
    Explain(explain::Explain),
    Repl(repl::Repl),
    Grammar(grammar::Grammar),
    Completions(completions::Completions),
}

fn main() -> ExitCode {
    let (cli, matches) = arguments::parse::<Cli>();
    let mut console = Console::new(&cli.console);
    let outcome = misplaced::explaining(&matches, &mut console, |console| match &cli.command {
        Command::Eval(command) => command.run(console),
        Command::Render(command) => command.run(console),
        Command::Compile(command) => command.run(console),
        Command::Run(command) => command.run(console),
        Command::Trace(command) => command.run(console),
        Command::Check(command) => command.run(console),
        Command::Analyze(command) => command.run(console),
        Command::Markdown(command) => command.run(console),
        Command::Mdbook(command) => command.run(console),
        Command::Explain(command) => command.run(console),
        Command::Repl(command) => {
            // In the REPL, `x = 3` is the normal way to set a variable, so do not warn about it.
            console.allowed.push(Code::LoneAssignment);
            command.run(console)
        }
        Command::Grammar(command) => command.run(console),
        Command::Completions(command) => command.run(Cli::command(), console),
        Command::Inspect(command) => command.run(console),
    });
    console.finish(outcome)
}
