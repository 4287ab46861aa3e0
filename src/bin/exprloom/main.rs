//! The `exprloom` command: the only code that touches files or the terminal.

mod analyze;
mod arguments;
mod check;
mod compile;
mod completions;
mod console;
mod derive;
mod device_flags;
mod documents;
mod eval;
mod explain;
mod files;
mod font;
mod formulas;
mod grammar;
mod grammar_file;
mod inspect;
mod language_flags;
mod lines;
mod markdown;
mod mdbook;
mod misplaced;
mod neighbours;
mod outcome;
mod paths;
mod question;
mod remedies;
mod render;
mod repl;
mod run;
mod sheets;
mod table;
mod text;
mod trace;
mod value_reader;
mod values;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use exprloom::Code;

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
            // Here `x = 3` is how a variable gets its value.
            console.allowed.push(Code::LoneAssignment);
            command.run(console)
        }
        Command::Grammar(command) => command.run(console),
        Command::Completions(command) => command.run(Cli::command(), console),
        Command::Inspect(command) => command.run(console),
    });
    console.finish(outcome)
}
