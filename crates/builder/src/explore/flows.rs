//! What the flows of a part add over the tick after a state.

use procchain_model::Diagnostic;
use procchain_model::internal::{Event, Number, Rules};
use rustc_hash::FxHashMap;

use crate::part::Part;
use crate::state::Words;
use crate::time::ticks::Instants;

/// Works that out once for each timeline.
pub(super) struct Flows<'a, S> {
    rules: &'a Rules<S>,
    /// The index of each flow that is followed.
    followed: Vec<usize>,
    /// The share of the tick that counts.
    share: S,
    by_timeline: FxHashMap<Words, Vec<S>>,
}

impl<'a, S: Number> Flows<'a, S> {
    /// Those that `part` decides and that add to a gain which `is_wanted`, over the first `share` of a tick.
    pub fn new(rules: &'a Rules<S>, part: Part, share: S, is_wanted: impl Fn(usize) -> bool) -> Self {
        let is_followed =
            |&flow: &usize| is_wanted(rules.flows[flow].gain) && part.holds(rules.reads(&rules.flows[flow].per_second));
        Self {
            rules,
            followed: (0..rules.flows.len()).filter(is_followed).collect(),
            share,
            by_timeline: FxHashMap::default(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.followed.is_empty()
    }

    /// The event of each.
    pub fn events(&self) -> impl Iterator<Item = Event> {
        self.followed.iter().map(|&flow| Event::Flow { gain: self.rules.flows[flow].gain, flow })
    }

    /// The gain of each, and what it adds to that after `state`. No time passes before a pull that is marked.
    pub fn after(&mut self, instants: &Instants<S>, state: &[u64]) -> Result<Vec<(usize, S)>, Diagnostic> {
        let Self { rules, followed, share, by_timeline } = self;
        let gains = followed.iter().map(|&flow| rules.flows[flow].gain);
        if followed.is_empty() || instants.is_before_pull.get(state) == 1 {
            return Ok(gains.map(|gain| (gain, S::zero())).collect());
        }
        let key = instants.timeline_key(state);
        if !by_timeline.contains_key(&key) {
            let timeline = instants.timeline(state);
            let added = |&flow: &usize| {
                Ok(timeline.integral(rules, &rules.flows[flow].per_second, share.clone())? * &rules.unit())
            };
            by_timeline.insert(key.clone(), followed.iter().map(added).collect::<Result<_, Diagnostic>>()?);
        }
        Ok(gains.zip(by_timeline[&key].iter().cloned()).collect())
    }
}

/// The sum of what `flows` add to `gain`.
pub(super) fn flowed<S: Number>(flows: &[(usize, S)], gain: usize) -> f64 {
    flows.iter().filter(|flow| flow.0 == gain).map(|flow| flow.1.approx()).sum()
}
