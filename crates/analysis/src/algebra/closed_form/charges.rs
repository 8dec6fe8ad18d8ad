//! Charges: each attempt either refills them or spends one.

use procchain_model::Diagnostic;

use super::cycle::Cycle;
use super::single::{Single, ruled_out};

/// From one proc to the next.
pub(super) fn cycle(single: &Single) -> Result<Cycle, Diagnostic> {
    let mut time_at = vec![0.0; single.max_stacks + 1];
    let mut rates = vec![[0.0; 2]; single.max_stacks + 1];
    rates[0] = single.rates(0)?;
    if rates[0][1] == 0.0 {
        time_at[0] = 1.0;
        return Ok(Cycle::of_rates(time_at, &rates, 0));
    }
    // The chance that every attempt since the proc has missed.
    let mut missed = 1.0;
    for charges in (1..=single.max_stacks).rev() {
        rates[charges] = single.rates(charges)?;
        let [attempts, procs] = rates[charges];
        if attempts == 0.0 {
            return Err(ruled_out(&single.proc.span, "at some number of charges there are no attempts"));
        }
        time_at[charges] = missed / attempts;
        missed *= (1.0 - procs / attempts).max(0.0);
        if missed == 0.0 {
            break;
        }
    }
    time_at[0] = missed / rates[0][1];
    Ok(Cycle::of_rates(time_at, &rates, 0))
}
