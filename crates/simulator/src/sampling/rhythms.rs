//! How long rhythms take to go round each other.
//!
//! A *rhythm* is a proc, a buff or a trigger that comes at nearly even intervals, its *cycles*. Two long cooldowns that
//! begin together stay together for a long time, in every run alike, and only a run that spans many turns of one round
//! the other has their long run. So a few pilot runs note the *phase* of the faster rhythm, as an angle, at each beat
//! of the slower. The mean of `exp(i·(later phase − earlier phase))` turns at the rate at which they drift, and shrinks
//! at the rate at which they diffuse. Its multiples of the angle do the same for rhythms in a ratio such as 2 to 3.
//!
//! If the phase does not move, the rhythms are *locked*, and the pull decides their long run. But a rare outcome may
//! move it for good. So a coin decides every draw for a while, and the phase must then come back to where it was.
//! Even coins leave some branches untried, and none of those may bear on either rhythm.

use std::f64::consts::TAU;

use faer::c64;
use procchain_model::internal::{Reads, Rules, Set};

use super::doubt::Doubt;
use super::effort::{Fault, Rounds, Stream};
use super::forcing::Forcing;
use super::sightings::Sighting;
use crate::engine::{Observer, Run, State};
use crate::scale::{settling_time, work_with_jumps};
use crate::script::Script;

const PILOT_RUNS: usize = 8;

/// The most beats of one rhythm to note in a run, and the most phases to work out from them.
const MAX_BEATS: usize = 1 << 14;
const MAX_PHASES: usize = 1 << 10;

/// The fewest cycles in each run that tell drift from jitter.
const MIN_CYCLES: usize = 16;

/// The most that the cycles of a rhythm vary: their standard deviation over their mean. Independent cycles that are
/// less even forget their phase at once. The procs of a deck are not independent, so its beats are its shuffles.
const MAX_VARIATION: f64 = 0.25;

/// The fewest and the most multiples of the phase to follow.
const MIN_HARMONICS: f64 = 4.0;
const MAX_HARMONICS: f64 = 128.0;

/// The most rolls in each stretch of a run that tests a lock.
const MAX_TOSSES: f64 = 3e5;

/// The standard errors by which a mean phase must have moved. Many are tested, each from only a few beats.
const MOVED: f64 = 8.0;

/// Something that the runs must span several times over.
pub(super) struct Turn {
    pub time: f64,
    /// What to say if they cannot.
    pub doubt: Doubt,
}

/// The times at which each buff came up, each proc succeeded or shuffled its deck, and each trigger fired, in that
/// order.
#[derive(Clone)]
struct Beats {
    times: Vec<Vec<f64>>,
    buffs_up: Set,
    /// By proc.
    attempts: Vec<u64>,
}

/// The slowest turn of each rhythm, and of each pair that some figure depends on, by pilot runs of this `length`. A
/// lock that a rare outcome would break has a turn of infinite time.
pub(super) fn turns(script: &Script, rounds: &mut Rounds, length: f64) -> Result<Vec<Turn>, Fault> {
    let fair = rounds.run_aside(PILOT_RUNS, |stream| {
        let mut beats = Beats::new(script.rules);
        stream.watch(&mut Run::new(script, stream.seed(0)), length, &mut beats).map(|_| beats)
    })?;
    let rhythms = rhythms(script, &fair);
    let alone = |rhythm: &Rhythm| Turn { time: rhythm.cycle, doubt: Doubt::SlowRhythms([rhythm.members; 2]) };
    let mut turns: Vec<Turn> = rhythms.iter().map(alone).collect();

    let mut locks = Vec::new();
    for (index, slow) in rhythms.iter().enumerate() {
        for fast in &rhythms[index + 1..] {
            let doubt = Doubt::SlowRhythms([slow.members, fast.members]);
            if !script.subjects.iter().any(|subject| doubt.reaches(subject.upstream)) {
                continue;
            }
            let phases = Vec::from_iter(fair.iter().map(|run| phases(run, slow, fast)));
            for harmonic in 1..=harmonics(script.rules, fast) {
                match cycles_per_turn(&phases, harmonic) {
                    Some(cycles) => turns.push(Turn { time: cycles * slow.cycle, doubt: doubt.clone() }),
                    None => {
                        locks.push((slow, fast, harmonic));
                        // Every other harmonic is now a multiple of this one, or goes round within a few cycles.
                        break;
                    }
                }
            }
        }
    }

    let Some(slowest) = locks.iter().map(|(slow, ..)| slow.cycle).reduce(f64::max) else { return Ok(turns) };
    let length = (1.25 * MIN_CYCLES as f64 * slowest).min(MAX_TOSSES / work_with_jumps(script, 0.0));
    let shaken = rounds.run_aside(PILOT_RUNS, |stream| around_coins(script, stream, length))?;
    let mut seen = Sighting::new(script);
    shaken.iter().for_each(|(_, sighting)| seen.add(sighting));
    let untried = seen.untried(script);
    for (slow, fast, harmonic) in locks {
        let has_slipped = |run: &[Beats; 2]| has_moved(run.each_ref().map(|beats| phases(beats, slow, fast)), harmonic);
        if untried.overlaps(script.rules.upstream(slow.members.union(fast.members)))
            || shaken.iter().any(|(run, _)| has_slipped(run))
        {
            turns.push(Turn { time: f64::INFINITY, doubt: Doubt::SlowRhythms([slow.members, fast.members]) });
        }
    }
    Ok(turns)
}

/// The fair beats of one run before and after a stretch of coins, each for this `length`, and each once it has settled;
/// and all that the run came across.
fn around_coins(script: &Script, stream: &Stream, length: f64) -> Result<([Beats; 2], Sighting), Fault> {
    let mut run = Run::new(script, stream.seed(0));
    let mut beats = Beats::new(script.rules);
    let settled_beats = |run: &mut Run, beats: &mut Beats| {
        stream.watch(run, settling_time(script.rules).min(length), beats)?;
        beats.times.iter_mut().for_each(Vec::clear);
        stream.watch(run, length, beats).map(|_| beats.clone())
    };
    let before = settled_beats(&mut run, &mut beats)?;
    // A rare proc may be in the middle of a jump, which no coin could overrule.
    let mut run = run.fork(stream.seed(1));
    let mut coins = Forcing::of_coins(&mut run, length, &mut beats);
    stream.watch(&mut run, length, &mut coins)?;
    let after = settled_beats(&mut run, &mut beats)?;
    let mut sighting = Sighting::new(script);
    sighting.take_in(run.state());
    Ok(([before, after], sighting))
}

/// Whether the mean of this multiple of the `phases` differs between two stretches, by more than their jitter explains.
fn has_moved(phases: [Vec<c64>; 2], harmonic: u32) -> bool {
    if phases.iter().any(|stretch| stretch.len() < MIN_CYCLES / 4) {
        return false;
    }
    let [(before, of_before), (after, of_after)] = phases.map(|stretch| {
        let beats = stretch.len() as f64;
        let mean = stretch.iter().map(|phase| phase.powu(harmonic)).sum::<c64>() / beats;
        (mean, (1.0 - mean.norm_sqr()).max(0.0) / beats)
    });
    (after - before).norm_sqr() > 1e-10 + MOVED * MOVED * (of_before + of_after)
}

/// The multiples of the phase of `fast` to follow. Rhythms in a ratio of p to q show at the q-th, and that moves the
/// figures for as long as a q-th of the cycle is not far shorter than a buff.
fn harmonics(rules: &Rules<f64>, fast: &Rhythm) -> u32 {
    let durations = rules.buffs.iter().filter_map(|buff| Some(buff.timer.as_ref()?.duration.ticks));
    let telling = 4.0 * fast.cycle / durations.reduce(f64::min).unwrap_or(1.0);
    // With a tick, every phase is a whole number of ticks, which is no lock.
    let distinct = if rules.tick().is_some() { fast.cycle - 0.5 } else { f64::INFINITY };
    telling.clamp(MIN_HARMONICS, MAX_HARMONICS).min(distinct) as u32
}

impl Beats {
    fn new(rules: &Rules<f64>) -> Self {
        let sources = rules.buffs.len() + rules.procs.len() + rules.triggers().len();
        Self { times: vec![Vec::new(); sources], buffs_up: Set::default(), attempts: vec![0; rules.procs.len()] }
    }

    fn note(&mut self, source: usize, state: &State) {
        let times = &mut self.times[source];
        if times.len() < MAX_BEATS && times.last() != Some(&state.time()) {
            times.push(state.time());
        }
    }
}

impl Observer for Beats {
    fn firing(&mut self, state: &State, trigger: usize) {
        self.note(state.buffs.len() + state.procs.len() + trigger, state);
    }

    fn outcome(&mut self, state: &State, proc: usize, success: bool) {
        self.attempts[proc] += 1;
        let roll = &state.script.rules.procs[proc].roll;
        let deck = roll.counted_attempts().filter(|_| !roll.renews_at_each_proc());
        if deck.map_or(success, |cards| self.attempts[proc].is_multiple_of(cards as u64)) {
            self.note(state.buffs.len() + proc, state);
        }
    }

    fn moment_over(&mut self, state: &State) -> bool {
        for buff in state.changed.iter() {
            if state.buffs[buff].stacks == 0 {
                self.buffs_up.remove(buff);
            } else if !self.buffs_up.contains(buff) {
                self.buffs_up.insert(buff);
                self.note(buff, state);
            }
        }
        false
    }
}

struct Rhythm {
    /// Its place in [`Beats`].
    source: usize,
    /// Whatever keeps these very beats.
    members: Reads,
    /// The mean time between them.
    cycle: f64,
}

/// From the slowest to the fastest.
fn rhythms(script: &Script, runs: &[Beats]) -> Vec<Rhythm> {
    let rules = script.rules;
    let each = |count: usize, member: fn(Set) -> Reads| (0..count).map(move |index| member(Set::of(index)));
    let members = each(rules.buffs.len(), Reads::of_buffs)
        .chain(each(rules.procs.len(), Reads::of_procs))
        .chain(each(rules.triggers().len(), Reads::of_triggers));
    let mut rhythms: Vec<Rhythm> = Vec::new();
    for (source, members) in members.enumerate() {
        let Some(cycle) = even_cycle(runs, source) else { continue };
        // Two that have nothing to do with each other may only have kept in step so far.
        let is_same = |other: &&mut Rhythm| {
            (rules.upstream(members).overlaps(other.members) || rules.upstream(other.members).overlaps(members))
                && runs.iter().all(|run| run.times[other.source] == run.times[source])
        };
        match rhythms.iter_mut().find(is_same) {
            Some(same) => same.members = same.members.union(members),
            None => rhythms.push(Rhythm { source, members, cycle }),
        }
    }
    rhythms.sort_by(|a, b| b.cycle.total_cmp(&a.cycle));
    rhythms
}

/// Every cycle of a `source`.
fn cycles(runs: &[Beats], source: usize) -> impl Iterator<Item = f64> {
    runs.iter().flat_map(move |run| run.times[source].windows(2)).map(|pair| pair[1] - pair[0])
}

fn mean_of(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The mean cycle of a `source`, if it is a rhythm in every run.
fn even_cycle(runs: &[Beats], source: usize) -> Option<f64> {
    let mean = mean_of(cycles(runs, source));
    let variance = mean_of(cycles(runs, source).map(|cycle| (cycle - mean).powi(2)));
    let is_even = variance <= (MAX_VARIATION * mean).powi(2);
    (is_even && runs.iter().all(|run| run.times[source].len() >= 2)).then_some(mean)
}

/// For each beat of `slow` in a `run`: how far `fast` is through its own cycle, as a point on the unit circle.
fn phases(run: &Beats, slow: &Rhythm, fast: &Rhythm) -> Vec<c64> {
    let beats = &run.times[fast.source];
    let phase = |&time: &f64| {
        let next = beats.partition_point(|&beat| beat <= time);
        let from = beats[next.checked_sub(1)?];
        let to = beats.get(next)?;
        let (sine, cosine) = (TAU * (time - from) / (to - from)).sin_cos();
        Some(c64::new(cosine, sine))
    };
    run.times[slow.source].iter().take(MAX_PHASES).filter_map(phase).collect()
}

/// The mean turn of this multiple of the `phases` over `lag` cycles, as a point within the unit circle.
fn correlation(phases: &[Vec<c64>], harmonic: u32, lag: usize) -> c64 {
    let pairs = || phases.iter().flat_map(|run| run.iter().zip(&run[lag..]));
    pairs().map(|(earlier, later)| (later * earlier.conj()).powu(harmonic)).sum::<c64>() / pairs().count() as f64
}

fn cycles_in(phases: &[Vec<c64>]) -> usize {
    phases.iter().map(Vec::len).min().unwrap_or(0)
}

/// The cycles in which this multiple of the `phases` goes once round, or is forgotten. `None` if it is locked.
fn cycles_per_turn(phases: &[Vec<c64>], harmonic: u32) -> Option<f64> {
    let cycles = cycles_in(phases);
    if cycles < MIN_CYCLES {
        // Runs that span a few such turns will tell.
        return Some(MIN_CYCLES as f64 / 2.0);
    }
    // For small angles this is half their mean square, which grows with the lag unless they are only jitter.
    let moved = |lag: usize| 1.0 - correlation(phases, harmonic, lag).re;
    let longest = cycles / 2;
    let mut lags = std::iter::successors(Some(1), |lag| Some(2 * lag)).take_while(|&lag| lag < longest);
    let has_grown = || moved(longest) > 1e-12 + 3.0 * moved(longest / 8);
    let lag = lags.find(|&lag| moved(lag) > 0.3).or_else(|| has_grown().then_some(longest))?;

    let correlation = correlation(phases, harmonic, lag);
    let drift = correlation.im.atan2(correlation.re).abs();
    let decay = (-correlation.norm_sqr().ln() / 2.0).max(0.0);
    // Diffusion alone gives each run some drift, with a variance of twice the decay.
    let is_drift_real = drift * drift > 16.0 * 2.0 * decay / phases.len() as f64;
    Some(lag as f64 / if is_drift_real { decay.max(drift / TAU) } else { decay })
}
