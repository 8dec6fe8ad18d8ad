//! Which of some items is best for one wearer.

use clap::Args;
use procchain_analysis::{Analysis, Error, Horizon, Item, LeftOut, Model, Options, Placing, Ranking, Shortlist};
use procchain_model::internal::{Remedy, Setting, list, margins_of, short};
use procchain_model::remedy;
use procchain_render::records::{self, Records};
use procchain_render::text::rank::Leaderboard;
use procchain_render::{report, svg, workbook};
use serde_json::{Value, json};

use crate::answer::{Answer, cautions};
use crate::framing::FrameFlags;
use crate::levels::{Levels, Versions};
use crate::numbers::parse_count;
use crate::wardrobe;

#[derive(Args, Default)]
pub struct Question {
    /// If no item is named, rank the built-in ones that have this tag; may be repeated
    #[arg(long, value_name = "T")]
    pub tag: Vec<String>,

    /// How many different items each row wears [default: 1]
    #[arg(long, value_name = "K", value_parser = parse_count)]
    pub take: Option<usize>,

    /// Rank each item at every item level that the game has it at, or at those among A,B,…
    #[arg(long, value_name = "all|A,B")]
    pub levels: Option<Levels>,

    /// A path into the JSON results, `gaps.PROC.…` or `until.…` [default: gains.damage.per_minute, or else
    /// stats.damage]
    #[arg(long, value_name = "M")]
    pub metric: Option<String>,

    /// The lowest value is the best, not the highest
    #[arg(long)]
    pub lowest: bool,

    #[command(flatten)]
    pub framing: FrameFlags,
}

pub struct RankAnswer<'a> {
    pub wearer: &'a Model,
    pub shortlist: Shortlist,
    pub found: Ranking,
}

impl Question {
    /// `named` are the candidates, each with what the user called it. If there are none, the tags choose.
    pub fn ask<'a>(
        &self,
        wearer: &'a Model,
        named: Vec<(String, Item)>,
        options: &Options,
    ) -> Result<RankAnswer<'a>, Error> {
        let ignores_tags = !named.is_empty() && !self.tag.is_empty();
        let are_named = !named.is_empty();
        let items = if are_named { named } else { wardrobe::tagged(&self.tag)? };
        let Versions { candidates, passed_over, unknown } = match &self.levels {
            Some(levels) => levels.versions_of(items)?,
            None => Versions { candidates: items, ..Versions::default() },
        };
        let shortlist = self.shortlist(candidates)?;
        let mut found = Analysis::of(wearer).with(options).rank(&shortlist)?;
        if !unknown.is_empty() {
            found.warnings.push(format!("no item has a version at {}", list(unknown.into_iter().map(short))));
        }
        if are_named && !passed_over.is_empty() {
            found.warnings.push(format!("left out, with no version at those levels: {}", list(passed_over)));
        }
        found.warnings.extend(ignores_tags.then(|| "items are named, so the tags choose nothing".to_owned()));
        let ranked =
            || found.rows.iter().flat_map(|row| &row.candidates).map(|&index| &shortlist.candidates[index].item);
        if ["mists", "wrath"].into_iter().all(|game| ranked().any(|item| item.tags().any(|tag| tag == game))) {
            found.warnings.push("these items are from both Mists and Wrath: for one game, give its tag too".to_owned());
        }
        // A wearer that is held to a game is held to its fights. Its opener is a tenth or more of the damage there.
        let is_for_a_game = margins_of(wearer).wearer > 0.0 && wearer.has_triggers();
        if is_for_a_game && shortlist.frame.horizon() == Horizon::LongRun && shortlist.frame.goal.is_none() {
            found.warnings.insert(0, "this is the long run, which has no pull and no opener".to_owned());
            found.remedies.push(remedy!["for your own fights, give ", Setting::Length.to("4m..6m"), " or the like"]);
        }
        Ok(RankAnswer { wearer, shortlist, found })
    }

    /// These `candidates`, to be ranked as the flags say.
    pub fn shortlist(&self, candidates: Vec<(String, Item)>) -> Result<Shortlist, Error> {
        let mut shortlist = Shortlist::new(candidates);
        shortlist.take = self.take.unwrap_or(1);
        shortlist.metric.clone_from(&self.metric);
        shortlist.lowest = self.lowest;
        shortlist.frame = self.framing.checked_frame()?;
        Ok(shortlist)
    }
}

impl RankAnswer<'_> {
    pub fn board(&self) -> Leaderboard<'_> {
        Leaderboard { wearer: self.wearer, shortlist: &self.shortlist, found: &self.found }
    }

    fn label(&self, candidate: usize) -> &str {
        &self.shortlist.candidates[candidate].label
    }

    fn row_to_json(&self, row: &Placing) -> Value {
        let items = Vec::from_iter(row.candidates.iter().map(|&candidate| self.label(candidate)));
        let names = Vec::from_iter(row.candidates.iter().map(|&index| self.shortlist.candidates[index].item.name()));
        let mut value = json!({
            "items": items,
            "names": names,
            "levels": row.levels,
            "value": row.value,
            "worth": row.worth,
            "margin": row.margin,
        });
        if self.board().is_estimate() {
            value["standard_error"] = json!(row.standard_error.unwrap_or(0.0));
        }
        value["share_of_base"] = json!(self.board().share(row).map(|(share, _)| share));
        value["tied"] = json!(row.is_tied());
        value["places"] = json!(row.places);
        value["notes"] = json!(Leaderboard::caveats(row));
        value["first"] = json!(row.first.map(|candidate| self.label(candidate)));
        value
    }
}

impl Answer for RankAnswer<'_> {
    fn to_json(&self) -> Value {
        let Ranking { base, base_error, rows, contenders, left_out, metric, warnings, .. } = &self.found;
        let frame = &self.shortlist.frame;
        let reason =
            |left_out: &LeftOut| json!({"item": self.label(left_out.candidate), "reason": left_out.reason.message()});
        let mut answer = json!({
            "schema": 1,
            "model": self.wearer.name(),
            "metric": metric.to_string(),
            "length": frame.lengths.map_or(json!(frame.length), |lengths| json!(lengths.ends())),
            "base": base,
            "rows": rows.iter().map(|row| self.row_to_json(row)).collect::<Value>(),
            "contenders": contenders,
            "left_out": left_out.iter().map(reason).collect::<Value>(),
        });
        if self.board().is_estimate() {
            let error = |row: &Placing| json!({"worth": row.standard_error.unwrap_or(0.0)});
            answer["solver"] = json!({"method": "estimate"});
            answer["standard_errors"] =
                json!({"base": base_error.unwrap_or(0.0), "rows": rows.iter().map(error).collect::<Value>()});
            answer["estimate"] = json!({"warnings": warnings});
        }
        answer
    }

    fn to_text(&self) -> String {
        self.board().to_text()
    }

    fn to_html(&self) -> String {
        report::rank::answer(&self.board())
    }

    fn to_records(&self) -> Result<Records, Error> {
        Ok(records::of_ranking(&self.board()))
    }

    fn to_page(&self) -> Result<String, Error> {
        Ok(report::rank::page(&self.board()))
    }

    fn to_xlsx(&self) -> Result<Vec<u8>, Error> {
        let board = self.board();
        let base = format!("With none of these items, `{}` is {}.", self.found.metric, self.found.base);
        let remarks = [board.title(), board.question(), base, board.verdict()].into_iter().chain(board.remarks());
        workbook::of_ranking(&board, remarks.chain(cautions(self)).collect())
    }

    fn to_svg(&self) -> Result<String, Error> {
        Ok(svg::ranking::to_document(&self.board()))
    }

    fn warnings(&self) -> Vec<String> {
        self.found.warnings.clone()
    }

    fn remedies(&self) -> Vec<Remedy> {
        self.found.remedies.clone()
    }
}
