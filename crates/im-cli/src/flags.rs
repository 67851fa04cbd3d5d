//! The questions as commands, and their options as flags.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use influmax::problems::front::{Front, Keyword, Kind, Question, Value};

pub(crate) const COMPLETIONS: &str = "completions";

/// Flags that all commands take may also come before the command. The help lists them only where they apply.
pub(crate) fn program(questions: &[Question]) -> Command {
    let common = Question::common();
    let common = common.iter().map(|keyword| flag(keyword, &[])).chain(own_flags(true));
    let shell = Arg::new("shell").required(true).value_parser(value_parser!(clap_complete::Shell));
    Command::new("influmax")
        .version(env!("CARGO_PKG_VERSION"))
        .about(
            "Optimize influence in social networks, with evidence of quality beside every answer",
        )
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args(common.map(|flag| flag.global(true).hide(true)))
        .subcommands(questions.iter().map(command))
        .subcommand(
            Command::new(COMPLETIONS)
                .about("Prints a script that completes commands and flags")
                .arg(shell),
        )
}

/// A program that ends after one answer keeps no samples.
fn is_flag(keyword: &&Keyword) -> bool {
    keyword.kind != Kind::Samples
}

fn command(question: &Question) -> Command {
    let flags =
        question.keywords.iter().filter(is_flag).map(|keyword| flag(keyword, &question.keywords));
    let command = Command::new(question.name)
        .about(question.about)
        .args(flags)
        .args(own_flags(question.is_shared));
    command.after_help(question.meanings(Front::CommandLine))
}

/// The flags of the program itself.
fn own_flags(is_shared: bool) -> [Arg; 3] {
    let new = |name, section, help| Arg::new(name).long(name).help_heading(section).help(help);
    let threads =
        new("threads", "Run options", "The number of threads. The default is one for each core.");
    let mpi = new(
        "mpi",
        "Run options",
        "Shares the work among the ranks of mpiexec, in a build with the feature mpi.",
    );
    [
        threads.value_name("N").value_parser(value_parser!(u16).range(1..=4096)),
        mpi.action(ArgAction::SetTrue).hide(!is_shared),
        new("json", "Output options", "Prints one JSON object in place of the report.")
            .action(ArgAction::SetTrue),
    ]
}

fn flag(keyword: &Keyword, all: &[Keyword]) -> Arg {
    let flag = Arg::new(keyword.name).help(keyword.help(all, Front::CommandLine));
    let flag = match (keyword.position, keyword.name.parse::<char>()) {
        (Some(0), _) => flag,
        (_, Ok(letter)) => flag.short(letter).help_heading(format!("{} options", keyword.section)),
        _ => flag
            .long(keyword.name.replace('_', "-"))
            .help_heading(format!("{} options", keyword.section)),
    };
    let number = |flag: Arg, form| flag.value_name(form).allow_negative_numbers(true);
    let text = |flag: Arg, form| flag.value_name(form).allow_hyphen_values(true);
    let file = |flag: Arg| flag.value_name("FILE").value_parser(value_parser!(PathBuf));
    let choice = |flag: Arg, form, names: &[(&'static str, _)]| {
        let names = PossibleValuesParser::new(names.iter().map(|name| name.0));
        flag.value_name(form).value_parser(names).hide_possible_values(true)
    };
    let flag = match &keyword.kind {
        Kind::Switch => flag.action(ArgAction::SetTrue),
        Kind::Integer => number(flag, "N"),
        Kind::Number => number(flag, "X"),
        Kind::Numbers => number(flag, "X,Y").action(ArgAction::Append),
        Kind::Seconds => number(flag, "SECONDS"),
        Kind::Text(form) => text(flag, *form),
        Kind::Texts(form) => flag.value_name(form).action(ArgAction::Append),
        Kind::Choice(names) | Kind::Model(names) => choice(flag, "NAME", names),
        Kind::Choices(names) => {
            choice(flag, "A,B,C", names).value_delimiter(',').action(ArgAction::Append)
        }
        Kind::Node => text(flag, "LABEL"),
        Kind::Nodes => text(flag, "A,B,C").action(ArgAction::Append),
        Kind::Table | Kind::Network | Kind::Picture | Kind::Samples => file(flag),
        Kind::Output => file(flag).short('o'),
        Kind::ForFile => flag
            .value_name("FILE")
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("")
            .action(ArgAction::Append),
    };
    if keyword.position == Some(0) { flag.value_name(keyword.name.to_uppercase()) } else { flag }
}

/// Gives `question` the flags that were passed.
pub(crate) fn pose(question: &mut Question, passed: &ArgMatches) -> Result<(), influmax::Error> {
    let own = question.keywords.clone();
    let others = Question::common()
        .into_iter()
        .filter(|common| own.iter().all(|own| own.name != common.name));
    for Keyword { name, kind, .. } in own.iter().filter(is_flag).cloned().chain(others) {
        let value = match kind {
            Kind::Switch => passed.get_flag(name).then_some(Value::Flag(true)),
            Kind::Table | Kind::Network | Kind::Output | Kind::Picture => {
                passed.get_one::<PathBuf>(name).map(|path| Value::Source(path.into()))
            }
            _ => {
                passed.get_many::<String>(name).map(|texts| Value::Texts(texts.cloned().collect()))
            }
        };
        value.map_or(Ok(()), |value| question.set(name, value))?;
    }
    question.check()
}
