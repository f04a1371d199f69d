//! The replica symmetric solution over activation times, on random regular graphs where +1 lasts.
//!
//! [`crate::messages::activation`] says what the messages are. Their cost is linear in p, where
//! that of trajectories grows like 4^p.

mod banded;
mod count;
mod endless;
mod equations;
mod newton;
#[cfg(test)]
mod tests;

pub(crate) use self::count::{Clusters, Count};
use self::endless::Endless;
use self::equations::{Axis, Equations, Fields};
use self::newton::Along;
use super::curve::{Curve, Solution};
use super::ensemble::Parameter;
use super::regular::Regular;
use super::root;
use crate::control::{Control, Cost, Error, require};
use crate::model::class::Class;

/// The longest deadline.
const MAX_STEPS: usize = 1000;

/// What is left of [`Fields::uncaused`] in the end. Without it, the logarithms of late times would
/// double at each step. A node that turns without cause could be a seed instead, so this adds less
/// than p·exp(−50) to the free entropy.
const UNCAUSED: f64 = -50.0;

/// Within this of the free entropy of all initial states, nearly all of them reach consensus.
const NEARLY_ALL: f64 = 1e-12;

/// The most work, in seconds.
const MAX_WORK: f64 = 3600.0;

/// Within this of the counting bound, m is the threshold to all the digits that are shown.
const AT_BOUND: f64 = 1e-7;

/// The farthest that λ is followed. Beyond it rounding swamps the entropy.
const MAX_LAMBDA: f64 = 1e7;

/// The rounds of plain iteration that give Newton's method its first start.
const FIRST_ROUNDS: usize = 40;

/// With no deadline the curve is scanned in steps of ln v, of which the first is this long and each further one so many
/// times as long. A root is then located to this share of its step.
const SCAN: (f64, f64) = (1e-3, 1.2);
const ROOT_TOLERANCE: f64 = 1e-12;

/// Nodes of one degree that turn at one threshold and stay, with a deadline.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Contagion {
    pub degree: usize,
    pub threshold: usize,
    pub p: usize,
}

impl Contagion {
    /// The dynamics of `class`, if +1 lasts in it.
    pub fn of(class: Class, p: usize) -> Option<Self> {
        let (degree, threshold) = (class.degree, class.lasting_threshold()?);
        (p >= 1).then_some(Self {
            degree,
            threshold,
            p,
        })
    }

    /// What following the whole curve needs, or why that is refused.
    pub fn cost(self) -> Result<Cost, Error> {
        let Self {
            degree,
            threshold,
            p,
        } = self;
        let p = if p == Regular::NO_DEADLINE { 1 } else { p };
        require(p <= MAX_STEPS, || {
            format!("`p` must be at most {MAX_STEPS}, not {p}")
        })?;
        let terms = Equations::terms(degree, threshold) as f64;
        let newton_steps = 2000.0;
        let work = newton_steps * (p + 1) as f64 * (5e-6 + 2e-8 * terms);
        require(work <= MAX_WORK, || {
            format!("the equations would take about {work:.0} s; try a smaller `p` or `d`")
        })?;
        let bytes = 4000 * (p as u64 + 1) + 48 * terms as u64;
        Ok(Cost {
            bytes,
            work,
            threads: 1,
        })
    }

    /// No set has a lower m: each node that turns uses up `threshold` edges.
    fn counting_bound(self) -> f64 {
        match self.threshold > self.degree {
            true => 1.0,
            false => (1.0 - self.degree as f64 / self.threshold as f64).max(-1.0),
        }
    }

    /// Beyond this λ, and below minus it, each λ has one solution. Then few nodes are seeds, or
    /// few are not, even among all the neighbours of a node.
    fn far_lambda(self) -> f64 {
        3.0 + (self.degree as f64).ln()
    }

    /// The curve through the solution at [`Self::far_lambda`], on which λ rises.
    ///
    /// On the straight way there, the time at which the last nodes turn sweeps from 0 to p, which
    /// takes many short steps. The way round lets nodes turn without cause, so that all times are
    /// in use from the start, and then takes that away.
    fn far_out<'a>(
        self,
        equations: &'a Equations,
        control: &'a dyn Control,
    ) -> Result<Curve<'a, Along<'a>>, Error> {
        let mut fields = Fields {
            lambda: -self.far_lambda(),
            uncaused: 0.0,
        };
        let mut logs = equations.iterate(fields, FIRST_ROUNDS);
        let curve = |logs: Vec<f64>, mut fields: Fields, axis: Axis| {
            let place = [logs, vec![*fields.along(axis)]].concat();
            Curve::through(
                Along {
                    equations,
                    fields,
                    axis,
                },
                place,
                1.0,
                control,
            )
        };
        for (axis, goal) in [
            (Axis::Lambda, self.far_lambda()),
            (Axis::Uncaused, UNCAUSED),
        ] {
            let mut leg = curve(logs, fields, axis)?;
            leg.go_to(goal)?;
            logs = leg.here.place;
            logs.pop();
            *fields.along(axis) = goal;
        }
        curve(logs, fields, Axis::Lambda)
    }

    /// Where the entropy falls to zero. If m meets the counting bound first, λ is infinite.
    pub fn zero_entropy(self, control: &dyn Control) -> Result<Count, Error> {
        self.zero_of(|count| count.entropy, control, &mut |_| {})
    }

    /// The same for any `value` that is positive where seeds are many. `visit` sees the counts on the way.
    pub fn zero_of(
        self,
        value: impl Fn(&Count) -> f64,
        control: &dyn Control,
        visit: &mut dyn FnMut(&Count),
    ) -> Result<Count, Error> {
        self.cost()?;
        let (bound, is_endless) = (self.counting_bound(), self.p == Regular::NO_DEADLINE);
        if self.threshold > self.degree || self.threshold <= usize::from(is_endless) {
            return Ok(Count::of_all(self.degree, 0.0).at_the_end(bound));
        }
        let is_at_bound = |count: &Count| value(count) > 0.0 && count.m < bound + AT_BOUND;
        if is_endless && self.threshold < self.degree {
            let endless = Endless::new(self.degree, self.threshold);
            let at = |log_v: f64| (log_v, value(&endless.count(log_v)));
            let (mut near, mut step) = (at(endless.log_ratio - SCAN.0), SCAN.0);
            while step < MAX_LAMBDA {
                let far = at(near.0 - step);
                if far.1 <= 0.0 {
                    let zero = root::refine(near, far, ROOT_TOLERANCE * step.max(1.0), |log_v| {
                        Ok(at(log_v).1)
                    })?;
                    return Ok(endless.count(zero));
                }
                let count = endless.count(far.0);
                if is_at_bound(&count) {
                    return Ok(count.at_the_end(bound));
                }
                visit(&count);
                (near, step) = (far, SCAN.1 * step);
            }
        } else {
            // A node that needs all its neighbours turns at the first step or never.
            let equations = Equations::new(
                self.degree,
                self.threshold,
                if is_endless { 1 } else { self.p },
            );
            let mut curve = self.far_out(&equations, control)?;
            if value(&curve.here.point) < 0.0 {
                curve.reverse();
            }
            while curve.here.field() < MAX_LAMBDA {
                if is_at_bound(&curve.here.point) {
                    return Ok(curve.here.point.at_the_end(bound));
                }
                visit(&curve.here.point);
                curve.advance()?;
                if let Some(zero) = curve.crossing(|at| value(&at.point))? {
                    return Ok(curve.system.in_full(&zero));
                }
            }
        }
        let reason = format!("the entropy stays positive up to λ = {MAX_LAMBDA}");
        Err(Error::NotConverged(reason))
    }

    /// The solutions at `parameter`, that with the largest free entropy first.
    pub fn counts(self, parameter: Parameter, control: &dyn Control) -> Result<Vec<Count>, Error> {
        self.cost()?;
        let equations = Equations::new(self.degree, self.threshold, self.p);
        let mut curve = self.far_out(&equations, control)?;
        // It rises along the curve, but for the folds of λ.
        let (excess, of_all): (&dyn Fn(&Count) -> f64, _) = match parameter {
            Parameter::Lambda(lambda) => (&move |count| count.lambda - lambda, lambda),
            Parameter::M(m) => (&move |count| m - count.m, -m.atanh()),
        };
        let is_beyond = excess(&curve.here.point) <= 0.0;
        let goes_on = |count: &Count| match is_beyond {
            true => count.lambda < MAX_LAMBDA,
            false => {
                count.shortfall() > NEARLY_ALL
                    && (excess(count) > 0.0 || count.lambda > -self.far_lambda())
            }
        };
        if !is_beyond {
            curve.reverse();
        }
        let mut found = Vec::new();
        while goes_on(&curve.here.point) && (found.is_empty() || !is_beyond) {
            curve.advance()?;
            let met = curve.crossing(|at: &Solution<Count>| excess(&at.point))?;
            found.extend(met.map(|met| curve.system.in_full(&met)));
        }
        // If nearly all initial states reach consensus, so do those with more seeds.
        if !is_beyond && excess(&curve.here.point) >= 0.0 {
            found.insert(0, Count::of_all(self.degree, of_all));
        }
        found.sort_by(|a, b| b.free_entropy().total_cmp(&a.free_entropy()));
        match found.is_empty() {
            true => Err(Error::NotConverged(format!("no solution has {parameter}"))),
            false => Ok(found),
        }
    }
}
