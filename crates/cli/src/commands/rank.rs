//! `rank`, which takes a wearer and the items to try on it.

use std::path::PathBuf;

use clap::Args;
use procchain_model::Item;
use procchain_questions::ask::rank;
use procchain_questions::estimating::Estimating;
use procchain_questions::format::Format;

use crate::common::Common;
use crate::extension::one_of;
use crate::failure::{Outcome, warn};

/// Which item is best for this wearer
#[derive(Args)]
#[command(after_help = "\
Examples:
  procchain rank mists-arms --tag mists --tag trinket --length 4m..6m
  procchain rank mists-fury thoks-tail-tip@540 gaze-of-the-twins@549 evil-eye-of-galakras --take 2 --length 5m
  procchain rank mists-fire --tag t16 --levels all --length 4m..6m -o trinkets.svg

What the model lists or is given with --equip stays on in every row. --set reaches only those. To change more
of a candidate than its level, print it with `procchain items NAME > mine.ron`, and edit that.")]
pub struct Rank {
    /// The wearer: a model file, `-` for standard input, or the name of a built-in model
    model: PathBuf,

    /// The items to try: built-in ones, or `.ron` files, with `@LEVEL` for an item level [default: the built-in ones
    /// that have each --tag]
    #[arg(value_name = "ITEM")]
    items: Vec<String>,

    /// How to print the answer [default: by the extension of `--output`, or else text]
    #[arg(long, value_parser = one_of(Format::PAGES))]
    format: Option<Format>,

    #[command(flatten)]
    question: rank::Question,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    estimating: Estimating,
}

impl Rank {
    pub fn run(mut self) -> Outcome {
        self.common.tries_items = true;
        let format = self.common.format_of_answer(Format::PAGES, self.format)?;
        let wearer = self.common.load(&self.model)?;
        let mut named = Vec::new();
        for name in &self.items {
            let item = Item::open(name)?;
            self.common.protect(item.source().name())?;
            named.push((name.clone(), item));
        }
        let answer = self.common.work(|options| self.question.ask(&wearer, named, &self.estimating.apply(options)))?;
        // Every other format says so itself.
        if format == Format::Csv {
            answer.board().left_out().iter().for_each(|line| warn(line.trim_end_matches('.')));
        }
        self.common.give(&answer, format)
    }
}
