//! Remedies in the page's terms: its tabs and fields. It has no limits or methods to set, so remedies about those are
//! left out.

use procchain_model::internal::{Mention, PlainWords, Referral, Setting, Terms};

pub(super) struct OnThePage;

impl Terms for OnThePage {
    fn term(&self, mention: &Mention) -> Option<String> {
        match mention {
            Mention::Setting(
                Setting::Length
                | Setting::Goal
                | Setting::Proc
                | Setting::Within
                | Setting::Budget
                | Setting::Steps
                | Setting::Fights
                | Setting::Vary,
            ) => PlainWords.term(mention),
            Mention::Setting(Setting::Start) => Some("your stacks under “I start at”".to_owned()),
            Mention::Setting(Setting::Counts) => Some("“a chain, in counts”".to_owned()),
            Mention::Choice(Setting::Stochastic, lines) => Some(format!("“{lines}”")),
            Mention::Setting(Setting::Lowest) => Some("“the lowest”".to_owned()),
            Mention::Setting(Setting::Param) => Some("a slider".to_owned()),
            Mention::Choice(Setting::Param, assignment) => Some(format!("`{assignment}` on its slider")),
            Mention::Referral(Referral::LongRun) => Some("the Long run tab".to_owned()),
            Mention::Referral(Referral::Best) => Some("the Play tab".to_owned()),
            Mention::Referral(Referral::Fight) => Some("the One fight tab".to_owned()),
            Mention::Referral(Referral::Models | Referral::Example) => Some("the menu of models".to_owned()),
            Mention::Referral(Referral::Items) => Some("the library".to_owned()),
            Mention::Setting(_)
            | Mention::Choice(..)
            | Mention::Wearing { .. }
            | Mention::Referral(Referral::Compare | Referral::Simulate) => None,
        }
    }
}
