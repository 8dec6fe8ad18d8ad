//! Remedies in the command line's terms: flags and subcommands.

use std::sync::OnceLock;

use procchain_model::internal::{Mention, Referral, Setting, Terms};

/// The long flags of the subcommand that is running. Like standard error, that is one for the whole process.
static RUNNING: OnceLock<Vec<String>> = OnceLock::new();

/// A setting is its flag, if the subcommand that is running has that.
pub struct Flags;

impl Flags {
    pub fn are_those_of(subcommand: &clap::Command) {
        RUNNING
            .get_or_init(|| subcommand.get_arguments().filter_map(|flag| flag.get_long()).map(str::to_owned).collect());
    }
}

impl Terms for Flags {
    fn term(&self, mention: &Mention) -> Option<String> {
        let flag = |setting: &Setting| {
            Some(setting.key().replace('_', "-")).filter(|flag| RUNNING.get().is_some_and(|all| all.contains(flag)))
        };
        let typed = match mention {
            Mention::Setting(setting) => format!("--{}", flag(setting)?),
            Mention::Choice(setting, value) => format!("--{} {}", flag(setting)?, for_a_shell(value)),
            Mention::Referral(referral) => format!("procchain {}", subcommand(*referral)),
            Mention::Wearing { wearer, item } => format!("procchain solve {wearer} --equip {}", for_a_shell(item)),
        };
        Some(format!("`{typed}`"))
    }
}

/// `value` as one word of a command.
fn for_a_shell(value: &str) -> String {
    if value.contains(|character: char| character.is_whitespace() || "'\"$&;|<>()`".contains(character)) {
        format!("'{}'", value.replace('\'', "'\\''"))
    } else {
        value.to_owned()
    }
}

fn subcommand(referral: Referral) -> &'static str {
    match referral {
        Referral::LongRun => "solve",
        Referral::Fight => "fight",
        Referral::Best => "best",
        Referral::Compare => "compare",
        Referral::Simulate => "simulate",
        Referral::Models => "models",
        Referral::Items => "items",
        Referral::Example => "models simple",
    }
}
