//! The `influmax` binary: flags in, report out.

mod flags;
mod job;
mod progress;
mod signals;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::ArgMatches;
use clap::error::ErrorKind;
use influmax::core::{Limits, Ranks};
use influmax::files::printable;
use influmax::problems::front::{Front, Keyword, Kind, Question, Solved};

/// Why the program fails, and its exit code.
struct Failure {
    message: String,
    code: u8,
}

impl Failure {
    fn of_flags(message: impl Into<String>) -> Self {
        Self { message: message.into(), code: 2 }
    }
}

impl<E: Into<influmax::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self { message: error.into().spelt(Front::CommandLine), code: 1 }
    }
}

fn main() -> ExitCode {
    let questions = influmax::problems::questions();
    let passed = flags::program(&questions).try_get_matches();
    // A mistake in the flags is reported once too, and not by every rank.
    let is_job = passed.as_ref().map_or_else(
        |_| std::env::args_os().any(|word| word == "--mpi"),
        |passed| passed.get_flag("mpi"),
    );
    let passed = passed.map_err(|error| usage(&error));
    signals::listen();
    if is_job {
        return job::run(|ranks| run(questions, &passed?, ranks), complain).into();
    }
    match passed.and_then(|passed| run(questions, &passed, &Ranks::default())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure { message, code }) => {
            complain(&message);
            code.into()
        }
    }
}

fn run(questions: Vec<Question>, passed: &ArgMatches, ranks: &Ranks) -> Result<(), Failure> {
    let refuse = |message: &str| Err(Failure { message: message.to_owned(), code: 1 });
    let (name, passed) = passed.subcommand().unwrap_or((flags::COMPLETIONS, passed));
    let question = questions.iter().find(|question| question.name == name);
    if passed.get_flag("mpi") && !question.is_some_and(|question| question.is_shared) {
        return refuse("--mpi: this command does not share its work");
    }
    let Some(mut question) = question.cloned() else { return completions(&questions, passed) };
    flags::pose(&mut question, passed)
        .map_err(|error| Failure::of_flags(error.spelt(Front::CommandLine)))?;
    if question.is_for_output && !question.has_output() {
        return refuse("this command needs -o FILE");
    }
    if let Some(&threads) = passed.get_one::<u16>("threads") {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(io::Error::other)?;
    }
    let unit = (ranks.rank() == 0).then_some(question.work);
    let solved = question.solve(
        Front::CommandLine,
        |limits| progress::watch(limits, unit),
        ranks,
        Default::default(),
    )?;
    if job::conclude(ranks)? { show(&solved, passed.get_flag("json")) } else { Ok(()) }
}

fn completions(questions: &[Question], passed: &ArgMatches) -> Result<(), Failure> {
    let is_file = |keyword: &Keyword| matches!(keyword.kind, Kind::Output | Kind::Picture);
    if Question::common().iter().any(|keyword| is_file(keyword) && passed.contains_id(keyword.name))
    {
        return Err(Failure::of_flags("the script goes to standard output; redirect it"));
    }
    let mut script = Vec::new();
    if let Some(&shell) = passed.get_one::<clap_complete::Shell>("shell") {
        clap_complete::generate(shell, &mut flags::program(questions), "influmax", &mut script);
    }
    print(&script)
}

/// Writes the answer's files, and prints the answer even if that fails.
fn show(solved: &Solved, is_json: bool) -> Result<(), Failure> {
    let written = solved.write_files(is_json, &Limits::default().on_progress(|_| signals::poll()));
    let mut text = if is_json { solved.json()? } else { solved.to_string() };
    for (heading, path) in [("written to", &solved.output), ("drawn in", &solved.picture)] {
        if let Some(path) = path.as_ref().filter(|_| written.is_ok() && !is_json) {
            text += &format!("\n{heading:<15} {}", printable(&path.to_string_lossy()));
        }
    }
    print((text + "\n").as_bytes())?;
    Ok(written?)
}

fn print(text: &[u8]) -> Result<(), Failure> {
    match io::stdout().write_all(text) {
        // A reader such as `head` may leave early.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// If standard error is closed or full, the exit code is all that can be said.
fn complain(message: &str) {
    let _ = writeln!(std::io::stderr(), "error: {}", printable(message));
}

/// Prints help as clap does, but a mistake in the flags as one line.
fn usage(error: &clap::Error) -> Failure {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        error.exit();
    }
    let text = error.to_string();
    let is_cause = |line: &&str| !line.starts_with("Usage:") && !line.starts_with("For more");
    let cause: Vec<&str> =
        text.lines().take_while(is_cause).flat_map(str::split_whitespace).collect();
    Failure::of_flags(cause.join(" ").trim_start_matches("error: "))
}
