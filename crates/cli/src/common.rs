//! The flags that every command takes.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use procchain_analysis::{Options, Plan, QuantileLevel};
use procchain_model::internal::{Explain, Mention, Setting, Texts, error, model_of, texts_of};
use procchain_model::{Item, Model, Source};
use procchain_questions::answer::Answer;
use procchain_questions::bare::{Bare, Reading, Subject, for_a_model};
use procchain_questions::format::Format;
use procchain_questions::input::{self, Input};
use procchain_questions::notice::About;
use procchain_questions::numbers::{parse_count, parse_level};
use procchain_questions::pawn::Weights;
use procchain_questions::starts::Starts;
use procchain_questions::wardrobe;
use procchain_render::text::plan;

use crate::extension::format_among;
use crate::failure::{Failure, Outcome, advise, help, show, warn};
use crate::flags::Flags;
use crate::{output, progress};

/// Without it, Excel on Windows does not read a CSV file as UTF-8.
const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Give a param, or the tick, another value; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,

    /// Wear an item: a built-in one, or a `.ron` file, with `@LEVEL` for an item level; may be repeated
    #[arg(long, value_name = "[PREFIX=]ITEM")]
    pub equip: Vec<String>,

    #[command(flatten)]
    starts: Starts,

    /// Take a wearer's stat weights from a Pawn string, in any scale
    #[arg(long, value_name = "PAWN")]
    pub weights: Option<String>,

    /// Write to a file, whole or not at all
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// The most states in one chain
    #[arg(long, value_name = "N", default_value_t = Options::default().builder.max_states, value_parser = parse_count)]
    pub max_states: usize,

    /// More levels for each set of quantiles, such as `95%,99.5%`
    #[arg(long, value_name = "LEVELS", value_delimiter = ',', value_parser = parse_level)]
    quantiles: Vec<QuantileLevel>,

    /// Say which methods were considered, and why each was taken or passed over
    #[arg(long)]
    explain: bool,

    #[arg(skip)]
    plan: Plan,

    /// Whether the command tries items on the model, which then needs no proc of its own.
    #[arg(skip)]
    pub tries_items: bool,
}

/// The reasons that no answer has taken, since it was refused or its format has no place for them, go to standard
/// error.
impl Drop for Common {
    fn drop(&mut self) {
        let decisions = self.plan.take();
        if !decisions.is_empty() {
            anstream::eprintln!("{}", plan::to_text(&decisions));
        }
    }
}

impl Common {
    /// Reads a model and prints its warnings.
    pub fn load(&self, path: &Path) -> Outcome<Model> {
        self.parse(input::read_model(path)?)
    }

    /// Reads a model, or else by this `reading`, and prints its warnings.
    pub fn load_subject(&self, path: &Path, bare: &Bare, reading: Reading) -> Outcome<Subject> {
        match input::read(path)? {
            Input::Model(source) => {
                bare.forbid()?;
                Ok(Subject::Model(Box::new(self.parse(source)?)))
            }
            Input::Bare(_) if !self.set.is_empty() => Err(for_a_model(Mention::Setting(Setting::Param)).into()),
            Input::Bare(_) if !self.equip.is_empty() => Err(for_a_model(Mention::Setting(Setting::Equip)).into()),
            Input::Bare(_) if self.weights.is_some() => Err(for_a_model(Mention::Setting(Setting::Weights)).into()),
            Input::Bare(file) => {
                self.protect(file.name())?;
                let subject = bare.read(file, &self.starts, self.max_states, reading)?;
                let (warnings, remedies) = subject.remarks_on_file();
                warnings.iter().for_each(warn);
                remedies.iter().filter_map(|remedy| remedy.in_terms(&Flags)).for_each(help);
                Ok(subject)
            }
        }
    }

    fn parse(&self, source: Source) -> Outcome<Model> {
        self.parse_with(source, &self.set.iter().map(String::as_str).collect::<Vec<_>>())
    }

    pub fn parse_with(&self, source: Source, settings: &[&str]) -> Outcome<Model> {
        self.protect(source.name())?;
        let texts = Texts { awaits_items: self.tries_items, ..Texts::gather(source, &self.equipment()?)? };
        let mut model = model_of(texts.clone(), settings)?;
        if let Some(pawn) = &self.weights {
            let also_set =
                Vec::from_iter(settings.iter().filter_map(|setting| Some(setting.split_once('=')?.0.trim())));
            let weights = Weights::read(pawn, &model, &also_set)?;
            weights.warnings.iter().for_each(warn);
            // A weight that is also given by `--set` comes later, and so wins.
            let from_pawn = Vec::from_iter(weights.settings.iter().map(|(param, value)| format!("{param}={value}")));
            let all = Vec::from_iter(from_pawn.iter().map(String::as_str).chain(settings.iter().copied()));
            model = model_of(texts, &all)?;
        }
        let model = self.starts.of_model(model)?;
        texts_of(&model).of_items().try_for_each(|item| self.protect(item.name()))?;
        model.warnings().iter().for_each(show);
        Ok(model)
    }

    pub fn equipment(&self) -> Outcome<Vec<Item>> {
        Ok(self.equip.iter().map(|item| wardrobe::equipment(item)).collect::<Result<_, _>>()?)
    }

    /// Refuses the flags that change a model, for a `command` that only prints `what` as it is written.
    pub fn forbid_changes(&self, command: &str, what: &str) -> Outcome {
        let flags = [
            ("--set", self.set.first()),
            ("--equip", self.equip.first()),
            ("--start", self.starts.start.first()),
            ("--weights", self.weights.as_ref()),
        ];
        flags.into_iter().find(|(_, value)| value.is_some()).map_or(Ok(()), |(flag, _)| {
            Err(error(format!("`{command}` prints {what} as it is written"))
                .help(format!("give `{flag}` to the command that solves it"))
                .into())
        })
    }

    /// Refuses to write the answer over the question.
    pub fn protect(&self, input: &str) -> Outcome {
        let output = self.output.as_ref().and_then(|path| path.canonicalize().ok()).filter(|path| path.is_file());
        if output.is_some() && output == Path::new(input).canonicalize().ok() {
            return Err(error(format!("`--output` would overwrite `{input}`")).help("choose another file").into());
        }
        Ok(())
    }

    /// Does `work` on a model, with a progress bar if it takes long.
    pub fn work<T>(&self, work: impl FnOnce(Options) -> T) -> T {
        self.work_about(About::Model, work)
    }

    pub fn work_about<T>(&self, about: About, work: impl FnOnce(Options) -> T) -> T {
        let mut options = Options::default();
        options.builder.max_states = self.max_states;
        options.quantiles.clone_from(&self.quantiles);
        options.plan = self.explain.then(|| self.plan.clone());
        progress::shown(about, |progress| work(options.with_progress(progress)))
    }

    /// The format that was `given`, or else the default for the output.
    pub fn format<F: ValueEnum>(&self, given: Option<F>) -> F {
        format_among(F::value_variants(), given, self.output.as_deref())
    }

    pub fn print(&self, text: &str) -> Outcome {
        output::write(self.output.as_deref(), |out| out.write_all(text.as_bytes()))
    }

    /// As [`format`](Self::format), for an answer that has these `formats`.
    pub fn format_of_answer(&self, formats: &[Format], given: Option<Format>) -> Outcome<Format> {
        let format = format_among(formats, given, self.output.as_deref());
        if format == Format::Xlsx {
            self.check_place_for_workbook()?;
        }
        Ok(format)
    }

    pub fn check_place_for_workbook(&self) -> Outcome {
        if self.output.is_none() && std::io::stdout().is_terminal() {
            return Err(error("a workbook cannot be shown in a terminal").help("add `--output FILE.xlsx`").into());
        }
        Ok(())
    }

    pub fn start_of_csv(&self) -> &'static str {
        if self.output.as_deref().is_some_and(output::is_file) { BYTE_ORDER_MARK } else { "" }
    }

    /// Prints the warnings of `answer`, the answer itself, its remedies, and then its faults.
    pub fn give(&self, answer: &dyn Answer, format: Format) -> Outcome {
        let warnings = answer.warnings();
        warnings.iter().for_each(warn);
        let decisions = (self.explain && format.holds_plan()).then(|| self.plan.take());
        let writing = format.writing(answer, decisions.as_deref())?;
        let start = if format == Format::Csv { self.start_of_csv() } else { "" };
        output::write(self.output.as_deref(), |out| out.write_all(start.as_bytes()).and_then(|()| writing(out)))?;
        // A program that reads JSON has no use for advice about what the text leaves out.
        if format == Format::Text || !warnings.is_empty() {
            advise(answer);
        }
        let mut faults = answer.faults();
        let last = faults.pop();
        faults.iter().for_each(show);
        last.map_or(Ok(()), |last| Err(Failure::NoAnswer(last)))
    }
}
