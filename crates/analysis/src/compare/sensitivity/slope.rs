//! One derivative, by finite differences.
//!
//! A param may move the tick or a duration, and so change the chain itself; that rules out differentiating one matrix.
//! Instead the model is solved at four nearby values. The slopes from the left and from the right must agree, which
//! shows both that the step is small enough and that no breakpoint lies within it.

use crate::common::error::Error;

/// How well two estimates of a slope must agree, relative to it.
const AGREEMENT: f64 = 2e-7;

/// The rounding error of a metric, relative to it.
const NOISE: f64 = 2e-14;

/// Why there is no derivative.
pub(super) enum NoSlope {
    /// The model has no exact answer nearby.
    TooLarge(String),
    Other(String),
}

impl NoSlope {
    pub fn into_reason(self) -> String {
        let (Self::TooLarge(reason) | Self::Other(reason)) = self;
        reason
    }
}

/// The derivative at `x` of `metric`, which is `value` there, or why there is none.
pub(super) fn slope(x: f64, value: f64, metric: impl Fn(f64) -> Result<f64, Error>) -> Result<f64, NoSlope> {
    // Powers of ten keep decimals short, and so keep times that add up on a coarse grid.
    let decade = if x == 0.0 { 0 } else { x.abs().log10().floor() as i32 };
    let mut reason = None;
    let mut steepness = Vec::new();
    for exponent in (decade - 7..=decade.max(0) - 4).rev() {
        let stencil = Stencil { x, value, step: 10_f64.powi(exponent), metric: &metric };
        let found = stencil
            .difference()
            .and_then(|difference| Ok((difference.is_smooth() && stencil.confirms(&difference)?, difference)));
        match found {
            // After a larger step has failed, agreement that only rounding allows proves nothing.
            Ok((true, difference)) if reason.is_none() || difference.is_sharp() => return Ok(difference.slope),
            Ok((true, _)) => {}
            Ok((false, difference)) => {
                steepness.push(difference.sides[0].abs().max(difference.sides[1].abs()));
                reason = Some(difference.breakpoint(stencil.step));
            }
            Err(error @ Error::TooLarge(_)) => {
                return Err(reason.map_or_else(|| NoSlope::TooLarge(fault(&error)), NoSlope::Other));
            }
            Err(error) => reason = Some(fault(&error)),
        }
    }
    match steepness[..] {
        // Slopes that shrink with the step never agree in proportion, but their limit is 0.
        [.., before, last] if last < 1e-6 && last < before / 5.0 => Ok(0.0),
        _ => Err(NoSlope::Other(reason.unwrap_or_default())),
    }
}

/// The metric at multiples of one step from `x`.
struct Stencil<'a> {
    x: f64,
    value: f64,
    step: f64,
    metric: &'a dyn Fn(f64) -> Result<f64, Error>,
}

/// A slope from one size of step, with what tells whether to trust it.
struct FiniteDifference {
    slope: f64,
    /// Two estimates that agree where the metric is smooth: from below and above, or at an edge from two steps.
    sides: [f64; 2],
    /// The directions in which the param can move.
    directions: &'static [f64],
    /// How much the slope changes over one step.
    bend: f64,
    /// How much of a slope rounding could make up.
    noise: f64,
}

impl Stencil<'_> {
    fn rise(&self, steps: f64) -> Result<f64, Error> {
        Ok((self.metric)(self.x + steps * self.step)? - self.value)
    }

    fn difference(&self) -> Result<FiniteDifference, Error> {
        let step = self.step;
        let side = |sign: f64| Ok::<_, Error>([self.rise(sign)?, self.rise(2.0 * sign)?]);
        let one_sided = |[near, far]: [f64; 2], step: f64| (4.0 * near - far) / (2.0 * step);
        let at_edge = |rises: [f64; 2], directions: &'static [f64]| {
            let step = step * directions[0];
            let fine = one_sided(rises, step);
            let coarse = one_sided([rises[1], self.rise(4.0 * directions[0])?], 2.0 * step);
            Ok::<_, Error>((fine + (fine - coarse) / 3.0, [fine, coarse], directions, rises))
        };
        let (slope, sides, directions, [near, far]) = match (side(-1.0), side(1.0)) {
            (Ok(left), Ok(right)) => {
                let slope = (8.0 * (right[0] - left[0]) - (right[1] - left[1])) / (12.0 * step);
                (slope, [one_sided(left, -step), one_sided(right, step)], &[-1.0, 1.0][..], right)
            }
            (Err(error @ Error::TooLarge(_)), _) | (_, Err(error @ Error::TooLarge(_))) | (Err(error), Err(_)) => {
                return Err(error);
            }
            (Ok(left), Err(_)) => at_edge(left, &[-1.0])?,
            (Err(_), Ok(right)) => at_edge(right, &[1.0])?,
        };
        // The metric is rounded, and so is each value of the param.
        let noise = (NOISE * self.value.abs() + 4.0 * f64::EPSILON * (self.x * far / step).abs()) / step;
        let slope = if slope.abs() <= noise / 10.0 { 0.0 } else { slope };
        Ok(FiniteDifference { slope, sides, directions, bend: (far - 2.0 * near).abs() / step, noise })
    }

    /// Whether a much smaller step finds about the same slope. A staircase looks smooth at multiples of its tread.
    fn confirms(&self, difference: &FiniteDifference) -> Result<bool, Error> {
        const SHARE: f64 = 0.01;
        let allowed = 1e-3 * difference.slope.abs() + difference.bend + difference.noise / SHARE;
        for &direction in difference.directions {
            match self.rise(direction * SHARE) {
                Ok(rise) if (rise / (direction * SHARE * self.step) - difference.slope).abs() > allowed => {
                    return Ok(false);
                }
                Ok(_) => {}
                // Times that add up cannot take so fine a step.
                Err(Error::TooLarge(_)) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }
}

impl FiniteDifference {
    fn is_smooth(&self) -> bool {
        let [a, b] = self.sides;
        (a - b).abs() <= AGREEMENT * a.abs().max(b.abs()) + self.noise
    }

    fn is_sharp(&self) -> bool {
        self.noise <= 1e-6 * self.slope.abs() || self.sides[0] == self.sides[1]
    }

    fn breakpoint(&self, step: f64) -> String {
        let [below, above] = self.sides;
        // Across a jump, one side's slope is the jump over the step.
        let jumps = self.is_smooth() || (below - above).abs() * step > 1e-5 * below.abs().min(above.abs()).max(1.0);
        if jumps || self.directions.len() == 1 {
            "it is at a breakpoint, where the metric jumps".to_owned()
        } else {
            format!("it is at a breakpoint: the slope is {below:.4e} below it and {above:.4e} above")
        }
    }
}

pub(super) fn fault(error: &Error) -> String {
    format!("it cannot move a little, because then {}", error.diagnostic().message())
}
