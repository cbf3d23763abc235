//! The `dbwt` command: a file for each subcommand, and a few for what they share.
#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod allocator;
mod census;
mod choices;
mod destination;
mod explain;
mod extract;
mod hints;
mod info;
mod input;
mod invert;
mod links;
mod marker;
mod nice;
mod output;
mod partial;
mod recover;
mod reference;
mod run_notation;
mod runner;
#[allow(unsafe_code)]
mod signals;
mod strings;
mod transform;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  dbwt nice --word annnaa                  prints 3 and 7
  dbwt verify ref.fa                       checks every aligner's index of ref.fa
  dbwt recover ref.fa --in-place           restores a lost primary index, .sa or .pac
  dbwt extract ref.fa -o again.fa          writes the FASTA back
  dbwt info hg38                           lists the records that an index holds
  dbwt explain --word annnaa               says why the other positions are not nice

Exit status: 0 for an answer, 1 for \"no\" (verify, invert, recover, extract, info), 2 for an error.";

/// Finds where inserting the sentinel $ makes a word a Burrows-Wheeler transform
///
/// Such a position is called nice. Positions count from 1; the primary index that bwa, libsais and
/// libdivsufsort store is the position less 1. A nice position is a valid index, but it need not be
/// the true one.
#[derive(Parser)]
#[command(name = "dbwt", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print the plan, the passes and the peak scratch memory to stderr
    #[arg(long, global = true)]
    verbose: bool,
}

#[derive(Subcommand)]
enum Command {
    Nice(nice::Args),
    Verify(verify::Args),
    Recover(recover::Args),
    Extract(extract::Args),
    Info(info::Args),
    Invert(invert::Args),
    Transform(transform::Args),
    Explain(explain::Args),
    Census(census::Args),
    /// Prints a completion script for a shell
    Completions {
        shell: clap_complete::Shell,
    },
    /// Prints the man page
    Man {
        /// Write it, and one for each subcommand, into this directory
        #[arg(long, value_name = "DIR")]
        directory: Option<std::path::PathBuf>,
    },
}

/// How a subcommand ended, short of an error.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Answer {
    Yes,
    /// What stood in the way has been told.
    Unknown,
    No,
}

fn run(command: Command) -> anyhow::Result<Answer> {
    let mut page = Vec::new();
    match command {
        Command::Nice(args) => return args.run(),
        Command::Verify(args) => return args.run(),
        Command::Recover(args) => return args.run(),
        Command::Extract(args) => return args.run(),
        Command::Info(args) => return args.run(),
        Command::Invert(args) => return args.run(),
        Command::Transform(args) => return args.run(),
        Command::Explain(args) => return args.run(),
        Command::Census(args) => return args.run(),
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Cli::command(), "dbwt", &mut page)
        }
        Command::Man { directory: None } => {
            clap_mangen::Man::new(Cli::command()).render(&mut page)?
        }
        Command::Man {
            directory: Some(directory),
        } => {
            std::fs::create_dir_all(&directory)?;
            clap_mangen::generate_to(Cli::command(), directory)?;
        }
    }
    output::to_stdout(|out| Ok(out.write_all(&page)?))?;
    Ok(Answer::Yes)
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    runner::set_verbose(cli.verbose);
    match run(cli.command) {
        Ok(Answer::Yes) => ExitCode::SUCCESS,
        Ok(Answer::No) => ExitCode::from(1),
        Ok(Answer::Unknown) => ExitCode::from(2),
        Err(error) => {
            output::note(choices::explained(&error));
            ExitCode::from(2)
        }
    }
}
