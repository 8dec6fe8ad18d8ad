//! What a front end must know of a question in order to offer it.

use std::path::Path;

use clap::{ArgMatches, Args};
use procchain_analysis::{Error, Options};

use crate::answer::Answer;
use crate::bare::{Reading, Subject};
use crate::format::Format;

/// A question's own flags, once they have been read.
pub trait Ask {
    /// `options` already have the flags that all questions share.
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error>;

    /// Refuses, before any work, an answer that could not be plotted.
    fn check_plot(&self) -> Result<(), Error> {
        Ok(())
    }

    /// A file that it reads beside its subject.
    fn other_input(&self) -> Option<&Path> {
        None
    }

    /// How to read a file that is no model.
    fn reading(&self) -> Reading {
        Reading::Chain
    }
}

/// A question about one subject, as a subcommand or as the method of that name in Python.
pub struct Command {
    pub name: &'static str,
    /// What it answers, in a line.
    pub about: &'static str,
    /// The end of its help. The tests run each example in it.
    pub examples: &'static str,
    pub flags: Flags,
    /// Whether it takes the flags of [`Estimating`](crate::estimating::Estimating).
    pub may_estimate: bool,
    /// Whether its subject may be a bare chain.
    pub takes_chains: bool,
    /// The first is the default.
    pub formats: &'static [Format],
    /// What its answer plots, if it has a plot.
    pub plot: Option<&'static str>,
}

/// How to declare a question's own flags, and how to read them.
pub struct Flags {
    pub declare: fn(clap::Command) -> clap::Command,
    pub read: fn(&ArgMatches) -> Result<Box<dyn Ask>, clap::Error>,
}

impl Flags {
    pub const fn of<Question: Args + Ask + 'static>() -> Self {
        Self { declare: Question::augment_args, read: |matches| Ok(Box::new(Question::from_arg_matches(matches)?)) }
    }
}
