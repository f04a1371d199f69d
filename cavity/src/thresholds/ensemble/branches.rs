//! The solutions at one λ or one m.

use super::certificate::FixedPoint;
use super::equations::{Ensemble, Parameter};
use super::newton::OnSupport;
use crate::control::{Cancelled, Control, Error, converged, require, stream};
use crate::messages::shape::{Ending, Entry};
use crate::thresholds::curve::{Curve, Solution};

/// The random starts at the parameter that is asked for, and at each other one from which solutions are followed there.
const STARTS: (usize, usize) = (48, 12);

/// Each solution that is found adds this share to them, up to so many times as many. Many maxima have small basins.
const MORE_STARTS: (f64, f64) = (0.25, 4.0);

/// Beyond this |λ| a random start loses states that the solution needs, so solutions are also followed from here.
const FAR_LAMBDA: f64 = 3.0;

/// The farthest that λ is followed. Beyond it, rounding swamps the entropy.
pub(super) const MAX_LAMBDA: f64 = 1e4;

/// Two solutions whose m, entropy and sorted laws are this close are one, or mirror images.
const SAME: f64 = 1e-5;

/// Of two solutions whose free entropies are this close, neither is the better.
const TIED: f64 = 1e-10;

/// A curve has run off to the boundary of its support when a step longer than 1 moves its field by less than this.
const STALLED: f64 = 1e-9;

/// The states with less weight than this are then left out.
const VANISHED: f64 = 1e-9;

impl Ensemble {
    /// Every solution that is found, the dominant one first: that of the largest s − λm, or at a fixed m of the largest s.
    pub fn solutions(
        &self,
        parameter: Parameter,
        control: &dyn Control,
    ) -> Result<Vec<FixedPoint>, Error> {
        require(self.uniform.is_some(), || {
            "no trajectory ends in such an attractor within p steps; try a larger `p` or another `c`".into()
        })?;
        let curve = match parameter.field().is_finite() {
            true => self.only_branch(self.low_lambda(), control)?,
            false => None,
        };
        let on_curve = curve.map(|curve| converged(self.crossings(curve, parameter)));
        let found = match on_curve.transpose()?.flatten() {
            Some(found) => self.ranked(found, parameter),
            None => self.explore(parameter, control)?,
        };
        match found.is_empty() {
            true => Err(Error::NotConverged(format!(
                "no start led to a solution at {parameter}, so most likely no initial state there ends in such an attractor"
            ))),
            false => Ok(found),
        }
    }

    pub fn dominant(
        &self,
        parameter: Parameter,
        control: &dyn Control,
    ) -> Result<FixedPoint, Error> {
        Ok(self.solutions(parameter, control)?.swap_remove(0))
    }

    /// Where there is one branch, its curve from `lambda` upwards.
    pub(super) fn only_branch<'a>(
        &'a self,
        lambda: f64,
        control: &'a dyn Control,
    ) -> Result<Option<Curve<'a, OnSupport<'a>>>, Error> {
        let start = self
            .has_one_branch()
            .then(|| self.plain_ascent(lambda, control));
        match start.transpose()?.flatten() {
            Some(point) => {
                converged(self.curve(&point.logs, (Parameter::Lambda(lambda), 1.0), control))
            }
            None => Ok(None),
        }
    }

    /// Where the only branch meets `parameter`. Its m only ever falls, but λ may turn back.
    fn crossings(
        &self,
        mut curve: Curve<OnSupport>,
        parameter: Parameter,
    ) -> Result<Vec<FixedPoint>, Error> {
        match parameter {
            Parameter::Lambda(lambda) if lambda <= curve.here.field() => {
                Ok(vec![curve.go_to(lambda)?.clone()])
            }
            Parameter::Lambda(lambda) => {
                let mut found = Vec::new();
                while curve.here.field() < lambda.max(self.degree().ln() + 1.0) {
                    curve.advance_up_to(lambda)?;
                    found.extend((curve.here.field() == lambda).then(|| curve.here.point.clone()));
                }
                Ok(found)
            }
            Parameter::M(m) => {
                let excess = |at: &Solution<FixedPoint>| m - at.point.m;
                if excess(&curve.here) > 0.0 {
                    curve.reverse();
                }
                while curve.here.field().abs() < MAX_LAMBDA {
                    curve.advance()?;
                    if let Some(met) = curve.crossing(excess)? {
                        return Ok(vec![met.point]);
                    }
                }
                Ok(Vec::new())
            }
        }
    }

    /// A λ at which a node rarely has two neighbours that start at −1.
    pub(super) fn low_lambda(&self) -> f64 {
        -1.5 - 0.5 * self.degree().ln()
    }

    /// The solution that iteration reaches from independent states, each with the field `lambda` if that favours +1.
    pub(super) fn plain_ascent(
        &self,
        lambda: f64,
        control: &dyn Control,
    ) -> Result<Option<FixedPoint>, Cancelled> {
        let log = |entry: &Entry| {
            let times = (0..self.shape.times()).filter(|&time| entry.own.is_plus(time));
            -2.0 * lambda.min(0.0) * times.count() as f64
        };
        let start = self.shape.entries.iter().map(log).collect();
        self.ascend(start, (Parameter::Lambda(lambda), false), control)
    }

    /// As [`Self::solutions`], with no regard to the rule.
    pub(super) fn explore(
        &self,
        parameter: Parameter,
        control: &dyn Control,
    ) -> Result<Vec<FixedPoint>, Error> {
        let run = |run: FixedPoint| match parameter {
            Parameter::Lambda(_) => {
                self.certify(run.logs.clone(), &self.sums(&run.logs, None), parameter)
            }
            Parameter::M(m) => (run.m == m).then_some(FixedPoint {
                lambda: -m * f64::INFINITY,
                ..run
            }),
        };
        let mut found = Vec::from_iter(self.uniform_runs().into_iter().filter_map(run));
        if parameter.field().is_finite() {
            found.extend(self.by_ascent(parameter, STARTS.0, control)?);
            let mut anchors = vec![parameter.at(0.0)];
            if matches!(parameter, Parameter::Lambda(lambda) if lambda.abs() > FAR_LAMBDA) {
                anchors.push(parameter.at(FAR_LAMBDA.copysign(parameter.field())));
            }
            for anchor in anchors.into_iter().filter(|&anchor| anchor != parameter) {
                for point in self.by_ascent(anchor, STARTS.1, control)? {
                    found.extend(self.follow(point, anchor, parameter, control)?);
                }
            }
        }
        Ok(self.ranked(found, parameter))
    }

    /// The runs in which all nodes take one trajectory that ends in the attractor. They need not be solutions.
    pub(super) fn uniform_runs(&self) -> Vec<FixedPoint> {
        let run = |state: usize| {
            let logs = self.support(self.uniform_run(state))?;
            let marginal = Vec::from_iter(logs.iter().map(|log| log.exp()));
            Some(FixedPoint {
                m: self.shape.magnetisation(&marginal),
                lambda: 0.0,
                entropy: 0.0,
                logs,
                marginal,
            })
        };
        (0..self.class.states).filter_map(run).collect()
    }

    /// The solutions that iteration reaches from the uniform message and from so many random ones.
    pub(super) fn by_ascent(
        &self,
        parameter: Parameter,
        starts: usize,
        control: &dyn Control,
    ) -> Result<Vec<FixedPoint>, Cancelled> {
        let ascend =
            |start: Vec<f64>, mirrored: bool| self.ascend(start, (parameter, mirrored), control);
        let (mut found, rng) = (Vec::new(), &mut stream(parameter.field().to_bits(), 0));
        let is_symmetric = self.shape.ending != Ending::Consensus && self.class.is_symmetric();
        found.extend(ascend(
            vec![0.0; self.shape.len()],
            is_symmetric && parameter.field() == 0.0,
        )?);
        let mut number = 0;
        while (number as f64)
            < starts as f64 * (1.0 + MORE_STARTS.0 * found.len() as f64).min(MORE_STARTS.1)
        {
            found.extend(ascend(self.random_start(number, rng), false)?);
            (found, number) = (self.ranked(found, parameter), number + 1);
        }
        // A start may have lost states by chance, and a uniform run may be unstable.
        let mut doubtful = self.uniform_runs();
        doubtful.extend(found.first().cloned());
        for point in &doubtful {
            found.extend(ascend(self.revived(point), false)?);
        }
        Ok(self.ranked(found, parameter))
    }

    /// Follows `point` from the parameter `from` to `goal`. Where its branch ends, iteration goes on from there.
    fn follow(
        &self,
        mut point: FixedPoint,
        mut from: Parameter,
        goal: Parameter,
        control: &dyn Control,
    ) -> Result<Option<FixedPoint>, Error> {
        loop {
            let sign = goal.field() - from.field();
            let Some(mut curve) = converged(self.curve(&point.logs, (from, sign), control))? else {
                break;
            };
            while converged(curve.advance_up_to(goal.field()))?.is_some() {
                if curve.here.field() == goal.field() {
                    return Ok(Some(curve.here.point));
                }
                // Beyond its start, a branch that has folded back leads away for good.
                if has_stalled(&curve) || (curve.here.field() - from.field()) * sign < 0.0 {
                    break;
                }
            }
            (from, point) = (from.at(curve.here.field()), curve.here.point);
            match self.on_boundary(&point, from, control)? {
                Some(next) => point = next,
                None => break,
            }
        }
        Ok(self.ascend(
            self.woken(&point.logs, point.lambda),
            (goal, false),
            control,
        )?)
    }

    /// The same solution without the states that have lost their weight, if any have.
    pub(super) fn on_boundary(
        &self,
        point: &FixedPoint,
        parameter: Parameter,
        control: &dyn Control,
    ) -> Result<Option<FixedPoint>, Cancelled> {
        let rest = self.without(&point.logs, |e| point.marginal[e] < VANISHED);
        Ok(rest
            .map(|rest| self.polish(&rest, parameter, control))
            .transpose()?
            .flatten())
    }

    /// Each of the `points` once, from the best. Of mirror images the one that ends nearer to +1 comes first.
    fn ranked(&self, points: Vec<FixedPoint>, parameter: Parameter) -> Vec<FixedPoint> {
        let merit = |point: &FixedPoint| match parameter {
            Parameter::Lambda(_) => point.free_entropy(),
            Parameter::M(_) => point.entropy,
        };
        let traits = |point: &FixedPoint| {
            let last = self.shape.in_cycle(&point.marginal);
            [last.m, point.m, point.entropy, last.energy, last.flipping]
        };
        let mut ranked: Vec<([f64; 5], FixedPoint)> = Vec::new();
        for point in points {
            let own = traits(&point);
            let is_same = |(other, _): &([f64; 5], _)| {
                own.iter().zip(other).all(|(a, b)| (a - b).abs() < SAME)
            };
            if let Some(twin) = ranked.iter().position(is_same) {
                if merit(&point) < merit(&ranked[twin].1) + TIED {
                    continue;
                }
                ranked.remove(twin);
            }
            let beats = |(theirs, other): &([f64; 5], FixedPoint)| {
                let lead = merit(&point) - merit(other);
                lead > TIED || (lead > -TIED && own > *theirs)
            };
            let place = ranked.iter().position(beats).unwrap_or(ranked.len());
            ranked.insert(place, (own, point));
        }
        ranked.into_iter().map(|(_, point)| point).collect()
    }
}

pub(super) fn has_stalled(curve: &Curve<OnSupport>) -> bool {
    let moved = (curve.here.field() - curve.before.field()).abs();
    moved < STALLED && curve.here.pace().abs() < STALLED
}
