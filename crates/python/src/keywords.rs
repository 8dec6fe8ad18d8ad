//! Remedies and refusals in Python's terms: keywords and methods.

use std::error::Error as _;

use clap::error::{ContextKind, ErrorKind};
use clap::{Args, Command};
use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, Mention, Referral, Setting, Terms, error, suggest};
use procchain_questions::notice::About;

/// The keywords that one call takes, each with whether it is a bool.
#[derive(Clone, Default)]
pub struct Keywords(Vec<(String, bool)>);

impl Keywords {
    /// These, and those that `declare` adds as flags.
    pub fn and(mut self, declare: fn(Command) -> Command) -> Self {
        let command = declare(Command::new(""));
        let keyword = |flag: &clap::Arg| (flag.get_id().to_string(), !flag.get_action().takes_values());
        self.0.extend(command.get_arguments().map(keyword));
        self
    }

    pub fn and_of<Flags: Args>(self) -> Self {
        self.and(Flags::augment_args)
    }

    pub fn names(&self) -> Vec<String> {
        self.0.iter().map(|known| known.0.clone()).collect()
    }

    /// Only a call about a bare chain takes `stochastic`.
    pub fn about(&self) -> About {
        if self.term(&Mention::Setting(Setting::Stochastic)).is_some() { About::BareChain } else { About::Model }
    }

    /// Why these keywords, written as flags, could not be read.
    pub fn refusal(&self, fault: &clap::Error) -> Diagnostic {
        let context = |kind| fault.get(kind).map(ToString::to_string).unwrap_or_default();
        let keyword = keyword_of(&context(ContextKind::InvalidArg));
        match fault.kind() {
            ErrorKind::UnknownArgument => error(format!("there is no keyword `{keyword}`")).help(suggest(
                &keyword,
                self.0.iter().map(|known| &known.0),
                "keywords",
            )),
            ErrorKind::MissingRequiredArgument => error(format!("`{keyword}` is needed too")),
            ErrorKind::ArgumentConflict => match keyword_of(&context(ContextKind::PriorArg)) {
                other if other == keyword => error(format!("`{keyword}` takes only one value")),
                other => error(format!("`{keyword}` and `{other}` do not go together")).help("leave one out"),
            },
            _ => {
                let report = error(format!("`{keyword}` cannot be `{}`", context(ContextKind::InvalidValue)));
                let choices = Some(context(ContextKind::ValidValue)).filter(|choices| !choices.is_empty());
                let help = fault
                    .source()
                    .map(ToString::to_string)
                    .or(choices.map(|choices| format!("choose one of {choices}")));
                help.into_iter().fold(report, Explain::help)
            }
        }
    }
}

/// The keyword for a flag as clap shows it, such as `--time-limit <SECONDS>`.
fn keyword_of(flag: &str) -> String {
    flag.trim_start_matches('-').split([' ', '=']).next().unwrap_or_default().replace('-', "_")
}

impl Terms for Keywords {
    fn term(&self, mention: &Mention) -> Option<String> {
        let find = |setting: &Setting| self.0.iter().find(|known| known.0 == setting.key());
        let code = match mention {
            Mention::Setting(Setting::Param) => "with_params".to_owned(),
            Mention::Choice(Setting::Param, assignment) => format!("with_params({assignment})"),
            Mention::Setting(Setting::Equip) => "equip()".to_owned(),
            Mention::Choice(Setting::Equip, item) => format!("equip({item:?})"),
            Mention::Wearing { wearer, item } => format!("procchain.load({wearer:?}).equip({item:?}).solve()"),
            // The goal of a matrix is its states, which have no labels.
            Mention::Setting(Setting::State) => "goal".to_owned(),
            Mention::Setting(Setting::Label) => return None,
            Mention::Setting(setting) => match find(setting)? {
                (keyword, true) => format!("{keyword}=True"),
                (keyword, false) => keyword.clone(),
            },
            Mention::Choice(setting, value) => format!("{}=\"{value}\"", find(setting)?.0),
            Mention::Referral(referral) => call(*referral).to_owned(),
        };
        Some(format!("`{code}`"))
    }
}

fn call(referral: Referral) -> &'static str {
    match referral {
        Referral::LongRun => "solve()",
        Referral::Fight => "fight()",
        Referral::Best => "best()",
        Referral::Compare => "compare()",
        Referral::Simulate => "simulate()",
        Referral::Models => "procchain.models()",
        Referral::Items => "procchain.items()",
        Referral::Example => "procchain.load(\"simple\").text",
    }
}
