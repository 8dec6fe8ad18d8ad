//! Procs and their rolls.

use super::constants::Constants;
use super::scope::Readable;
use super::triggers::default_weapon_speed;
use crate::amount::Argument;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::Expr;
use crate::limits::{MAX_COUNT, MIN_PRD};
use crate::number::Number;
use crate::prd;
use crate::roll::{BadLuck, Pity, Roll, Rppm, WrittenPity};
use crate::rules::{Due, Proc, Trigger};
use crate::set::Set;
use crate::source::Span;
use crate::syntax::{self, Raw};
use crate::wording::short;

const BAD_LUCK: [(&str, BadLuck); 3] =
    [("Off", BadLuck::Off), ("Clock", BadLuck::Clock), ("Accumulated", BadLuck::Accumulated)];

const TRUTH: [(&str, bool); 2] = [("false", false), ("true", true)];

impl<S: Number> Constants<'_, S> {
    /// `usual_on` is its `on` if it has none.
    pub fn proc(
        &self,
        index: usize,
        proc: &syntax::Proc,
        triggers: &[Trigger<S>],
        usual_on: Set,
    ) -> Result<Proc<S>, Diagnostic> {
        let span = self.scope.span(proc.name);
        let readable = Readable::ProcsBefore(index);
        let time_or_zero = |field, raw| self.time(field, self.expr_or(raw, 0, &span)?);
        let due = self.due(proc, usual_on, &span)?;
        Ok(Proc {
            name: self.scope.name(proc.name)?,
            roll: self.roll(&proc.roll, readable, &due, triggers, &span)?,
            attempt_chance: proc
                .attempt_chance
                .map_or_else(|| Ok(Expr::whole(1, &span)), |raw| self.scope.expr(raw, readable))?,
            cooldown: proc
                .cooldown
                .map_or_else(|| time_or_zero("cooldown", None).map(Argument::Fixed), |raw| self.cooldown(raw))?,
            pull_cooldown: time_or_zero("pull_cooldown", proc.pull_cooldown)?,
            on_proc: self.effects(&proc.on_proc)?,
            on_miss: self.effects(&proc.on_miss)?,
            due,
            span,
        })
    }

    fn roll(
        &self,
        roll: &syntax::Roll,
        readable: Readable,
        due: &Due<S>,
        triggers: &[Trigger<S>],
        owner: &Span,
    ) -> Result<Roll<S>, Diagnostic> {
        let varying = |raw| self.scope.expr(raw, readable);
        let or = |raw, default| self.expr_or(raw, default, owner);
        Ok(match *roll {
            syntax::Roll::Chance(chance) => Roll::Chance(varying(chance)?),
            syntax::Roll::Ppm { rate, weapon_speed } => Roll::Ppm {
                rate: varying(rate)?,
                weapon_speed: match weapon_speed {
                    Some(speed) => varying(speed)?,
                    None => default_weapon_speed(due, triggers, &self.scope.span(rate))
                        .map_err(|fault| self.scope.piece.unfit(fault))?,
                },
            },
            syntax::Roll::Rppm { rate, bad_luck, max_gap, pull_gap, pull_since_proc, hold_pull_gap } => {
                let max_gap = self.positive_time("max_gap", or(max_gap, 10)?)?;
                Roll::Rppm(Box::new(Rppm {
                    rate: varying(rate)?,
                    bad_luck: self.scope.keyword(Some(bad_luck), "bad_luck", &BAD_LUCK)?,
                    pull_gap: pull_gap
                        .map_or_else(|| Ok(max_gap.clone()), |raw| self.time("pull_gap", self.expr(raw)?))?,
                    pull_since_proc: self.time("pull_since_proc", or(pull_since_proc, 0)?)?,
                    hold_pull_gap: self.scope.keyword(hold_pull_gap, "hold_pull_gap", &TRUTH)?,
                    max_gap,
                }))
            }
            syntax::Roll::Pity { base, step, step_after, ceiling, certain_at, pull_misses } => {
                let written = WrittenPity {
                    base: or(base, 0)?,
                    step: or(step, 0)?,
                    step_after: or(step_after, 0)?,
                    ceiling: or(ceiling, 1)?,
                    certain_at: certain_at.map(|raw| self.expr(raw)).transpose()?,
                };
                Roll::Pity(Pity {
                    base: self.chance(&written.base)?,
                    step: self.chance(&written.step)?,
                    step_after: self.not_negative("step_after", &written.step_after)?,
                    ceiling: self.chance(&written.ceiling)?,
                    certain_at: written
                        .certain_at
                        .as_ref()
                        .map(|expr| self.count("certain_at", expr, 1, MAX_COUNT))
                        .transpose()?,
                    pull_misses: self.count("pull_misses", &or(pull_misses, 0)?, 0, MAX_COUNT)?,
                    share: None,
                    written: Some(Box::new(written)),
                })
            }
            syntax::Roll::Prd(share) => Roll::Pity(self.prd(share)?),
            syntax::Roll::Deck { successes, cards } => {
                let cards = self.count("cards", &self.expr(cards)?, 1, MAX_COUNT)?;
                let expr = self.expr(successes)?;
                let successes = self.count("successes", &expr, 0, MAX_COUNT)?;
                if successes > cards {
                    let message = format!("a deck of {cards} cards cannot hold {successes} successes");
                    return Err(
                        error_at(&expr.span, message).help("`cards` counts the whole deck, `successes` included")
                    );
                }
                Roll::Deck { successes, cards }
            }
        })
    }

    fn prd(&self, raw: Raw) -> Result<Pity<S>, Diagnostic> {
        let expr = self.expr(raw)?;
        self.note_as_shaping(&expr);
        let share = self.chance(&expr)?;
        if !share.is_zero() && share.approx() < MIN_PRD {
            let message = format!("a `Prd` share of {} is past the limit of {MIN_PRD}", short(share.approx()));
            return Err(error_at(&expr.span, message).help("its counter would need millions of states: use `Chance`"));
        }
        let step = prd::constant(&share).ok_or_else(|| {
            error_at(&expr.span, "there is no answer in fractions: the constant of this `Prd` is the root of a polynomial, irrational in general")
                .help("write `Pity(step: C)` with a decimal C, or solve in floating point")
        })?;
        Ok(Pity {
            base: S::zero(),
            step,
            step_after: S::zero(),
            ceiling: S::one(),
            certain_at: None,
            pull_misses: 0,
            share: Some(share),
            written: None,
        })
    }
}
