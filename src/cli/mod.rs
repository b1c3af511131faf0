//! The command line. It is not part of the library's interface.

mod commands;
mod formula;
mod formula_inputs;
mod formula_manual;
mod formula_results;
mod ports;
mod progress;
mod tables;
mod validate;

use crate::{Error, ErrorKind};
use clap::{Parser, Subcommand};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

/// FDTD simulation of radio over the real Earth, checked against closed forms.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 success, 1 a check failed, 2 bad input or usage, \
    3 diverged or not converged, 4 an I/O or resource failure."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print the results as JSON
    #[arg(long, global = true)]
    json: bool,
    /// Threads to use [default: every core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    /// Run cases and write their results
    Run {
        /// Case files, or NEC-2 decks
        #[arg(required = true, value_name = "CASE")]
        cases: Vec<PathBuf>,
        /// Folder for results.h5; several cases get a subfolder each [default: out/<case name>]
        #[arg(short, long, value_name = "DIR")]
        output: Option<PathBuf>,
        /// Replace existing results
        #[arg(long)]
        force: bool,
    },
    /// Check a case and show its mesh, time step, memory and run time
    Plan {
        /// A case file
        case: PathBuf,
    },
    /// Run built-in cases against their formulas
    Validate {
        /// Built-in cases [default: all that have a check]
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        /// Leave out the slow cases
        #[arg(long, conflicts_with = "names")]
        quick: bool,
        /// Print the results as a page of Markdown
        #[arg(long, conflicts_with = "json")]
        markdown: bool,
    },
    /// List the closed forms, explain one, or evaluate it
    Formula {
        /// A formula [default: list them all]
        id: Option<String>,
        /// Its parameters: frequency=1MHz, a range 1MHz..5MHz:9 or 1MHz..1GHz:4:log, or a list 1MHz,3MHz
        #[arg(value_name = "NAME=VALUE")]
        values: Vec<String>,
        /// Print the results as CSV, in SI units
        #[arg(long, requires = "values")]
        csv: bool,
    },
    /// Write a NEC-2 deck as a case file
    Import {
        /// A NEC-2 deck
        deck: PathBuf,
        /// File to write [default: <deck name>.toml]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// Replace an existing file
        #[arg(long)]
        force: bool,
    },
    /// List the built-in cases, or write one out to start from
    New {
        /// A built-in case
        name: Option<String>,
        /// File to write [default: <NAME>.toml]
        #[arg(short, long, value_name = "FILE", requires = "name")]
        output: Option<PathBuf>,
        /// Replace an existing file
        #[arg(long)]
        force: bool,
    },
}

/// Exit statuses. Of several, the highest is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Success = 0,
    CheckFailed = 1,
    BadInput = 2,
    Unsettled = 3,
    Resource = 4,
}

/// Writes a line to standard output. A reader that has gone away is no failure.
fn print(text: impl std::fmt::Display) -> Result<(), Error> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::resource("write to standard output", cause))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, if there is one.
fn tell(text: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// Tells of `error` and gives its exit status.
fn fail(error: &Error) -> Exit {
    tell(error);
    if error.kind() == ErrorKind::Input { Exit::BadInput } else { Exit::Resource }
}

fn execute(Arguments { command, json, threads }: Arguments) -> Result<Exit, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from));
    pool.build_global().map_err(|cause| Error::resource("start the threads", cause))?;
    match command {
        Command::Run { cases, output, force } => commands::run(&cases, output, force, json),
        Command::Plan { case } => commands::plan(&case, json),
        Command::Validate { names, quick, markdown } => {
            validate::validate(&names, quick, validate::Form::new(json, markdown))
        }
        Command::Import { deck, output, force } => commands::import(&deck, output, force, json),
        Command::Formula { id, values, csv } => formula::formula(id.as_deref(), &values, json, csv),
        Command::New { name: None, .. } => commands::list(json),
        Command::New { name: Some(name), output, force } => {
            commands::new(&name, output, force, json)
        }
    }
}

/// Runs the command in the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(execute(Arguments::parse()).unwrap_or_else(|error| fail(&error)) as u8)
}
