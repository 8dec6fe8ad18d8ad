//! The procchain model language: RON text in, a checked [`Model`] or a [`Diagnostic`] out.
//!
//! ```
//! use procchain_model::Model;
//!
//! let model = Model::parse(
//!     r#"Model(
//!         params: {"p": "5%"},
//!         tick: 1,
//!         buffs: [Buff(name: "gaze", duration: 20, max_stacks: 3)],
//!         procs: [Proc(name: "eye", roll: Chance("p + 0.01 * gaze"), on_proc: [Apply("gaze")])],
//!     )"#,
//! )?;
//! assert_eq!(model.param("p"), Some(0.05));
//! assert_eq!(model.with_param("p", "1 / 8")?.param("p"), Some(0.125));
//!
//! let misspelt = model.with_param("pp", "0.1").unwrap_err();
//! assert!(misspelt.to_string().contains("did you mean `p`?"));
//! # Ok::<(), procchain_model::Diagnostic>(())
//! ```

#[allow(missing_docs, reason = "internal, and named as in the language reference")]
mod amount;
#[allow(missing_docs, reason = "internal, and named as in the language reference")]
mod amount_ranges;
#[allow(missing_docs, reason = "internal, and named as in the language reference")]
mod choice;
mod commas;
#[allow(missing_docs, reason = "internal, and named as in the language reference")]
mod comparison;
mod dependence;
mod diagnostic;
#[allow(missing_docs, reason = "internal, and named as in the language reference")]
mod effect;
mod encoding;
#[allow(missing_docs, reason = "internal, and named as in the language reference")]
mod expr;
mod goal;
mod item;
mod level;
mod limits;
mod margin;
mod model;
mod number;
mod percentages;
mod prd;
#[allow(missing_docs, reason = "internal, and named as in the language reference")]
mod reads;
mod remedy;
mod resolve;
#[allow(missing_docs, reason = "internal, and named as in the language reference")]
mod roll;
#[allow(missing_docs, reason = "internal, and named as in the language reference")]
mod rules;
#[allow(missing_docs, reason = "internal, and named as in the language reference")]
mod set;
mod shape;
mod shaping;
#[allow(missing_docs, reason = "internal, and named as in the language reference")]
mod situation;
mod source;
mod syntax;
mod texts;
#[allow(missing_docs, reason = "internal, and named as in the language reference")]
mod time;
#[allow(missing_docs, reason = "internal, and named as in the language reference")]
mod totals;
mod wording;
mod workings;

pub use diagnostic::Diagnostic;
pub use item::Item;
pub use model::Model;
pub use source::Source;

/// Shared with the other procchain crates, which pin this one's version. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::amount::{Amount, Argument};
    pub use crate::comparison::Comparison;
    pub use crate::diagnostic::{Explain, cause_of, error, error_at, in_one_line, in_terms, is_misfit, underline};
    pub use crate::expr::{Expr, Function, Gauge, Kind, constant, function_names};

    /// The operations of expressions that forgive rounding, for evaluators that must agree with this crate's.
    pub mod forgiving {
        pub use crate::expr::{add, compare, floor, is_at_most, table_index, total};
    }

    pub use crate::effect::*;
    pub use crate::goal::Finish;
    pub use crate::item::{are_versions, with_hidden_prefix};
    pub use crate::level::split_level;
    pub use crate::limits::{MAX_MODEL_BYTES, MAX_REPEATS, MAX_TICKS, MIN_INTERVAL};
    pub use crate::model::{
        listed_items, margins_of, model_of, rules_at_tick, rules_in, rules_keeping, rules_of, texts_of, with_rules,
        with_starts, without_equipped, without_items, workings_of, worn_items, written_param,
    };
    pub use crate::number::{Decision, Inexact, Literal, Number, small_fraction, snap_ticks};
    pub use crate::percentages::missing_percent_sign;
    pub use crate::reads::Reads;
    pub use crate::remedy::{Mention, PlainWords, Referral, Remedy, Setting, Terms};
    pub use crate::resolve::WornItem;
    pub use crate::roll::*;
    pub use crate::rules::*;
    pub use crate::set::Set;
    pub use crate::shape::Shape;
    pub use crate::situation::{Situation, endless_moment, memoryless_chance, roll_input};
    pub use crate::source::{Span, source_of, source_of_setting};
    pub use crate::syntax::{Listing, holds_item, param_places, with_item_field};
    pub use crate::texts::Texts;
    pub use crate::time::{SAME_MOMENT, Time};
    pub use crate::totals::{BuffEvents, Event, ProcEvents, Totals};
    pub use crate::wording::{
        count, counted, list, nearest, number, one_line, plural_after, short, significant, suggest,
    };
    pub use crate::workings::Workings;
}
