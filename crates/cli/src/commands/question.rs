//! The subcommand for each [`Command`] of the questions crate.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Args, FromArgMatches, value_parser};
use procchain_questions::bare::{Bare, Subject};
use procchain_questions::command::Command;
use procchain_questions::estimating::Estimating;
use procchain_questions::format::Format;

use crate::common::Common;
use crate::extension::format_flag;
use crate::failure::Outcome;

pub fn declare(command: &Command) -> clap::Command {
    let model = Arg::new("model")
        .value_name("MODEL")
        .required(true)
        .value_parser(value_parser!(PathBuf))
        .help("A model file, `-` for standard input, or the name of a built-in model");
    let format = format_flag(command.formats, command.plot);

    let mut declared =
        Common::augment_args((command.flags.declare)(clap::Command::new(command.name).args([model, format])));
    if command.may_estimate {
        declared = Estimating::augment_args(declared);
    }
    if command.takes_chains {
        declared = Bare::augment_args(declared);
    }
    declared.about(command.about).after_help(command.examples)
}

pub fn run(command: &Command, matches: &ArgMatches) -> Outcome {
    let question = (command.flags.read)(matches)?;
    let common = Common::from_arg_matches(matches)?;
    let estimating = command.may_estimate.then(|| Estimating::from_arg_matches(matches)).transpose()?;
    let path = matches.get_one::<PathBuf>("model").cloned().unwrap_or_default();
    question.other_input().into_iter().try_for_each(|input| common.protect(&input.to_string_lossy()))?;
    let subject = if command.takes_chains {
        common.load_subject(&path, &Bare::from_arg_matches(matches)?, question.reading())?
    } else {
        Subject::Model(Box::new(common.load(&path)?))
    };
    let format = common.format_of_answer(command.formats, matches.get_one("format").copied())?;
    if format == Format::Svg {
        question.check_plot()?;
    }
    let answer = common.work_about(subject.about(), |options| match &estimating {
        Some(estimating) => question.ask(&subject, &estimating.apply(options)),
        None => question.ask(&subject, &options),
    })?;
    common.give(&*answer, format)
}
