//! Follows a solution by its arc length while one field moves, in the manner of Keller.
//!
//! Where the entropy is not concave in m, λ turns back along the curve, and steps in λ alone would stop at the fold.

use super::krylov::dot;
use super::root;
use crate::control::{Cancelled, Control, Error};

/// The least cosine between the directions at the two ends of a step, and between those and the step itself. A sharper
/// turn may have jumped to another branch.
const STRAIGHT: f64 = 0.9;

/// A step grows by these factors when Newton's method took at most so many steps, and shrinks by this when it failed.
/// Faster growth meets more failures, each of which costs several successes.
const GROWTH: [(usize, f64); 2] = [(3, 2.0), (5, 1.4)];
const SHRINKAGE: f64 = 0.4;

/// The most that the first step moves the field.
const FIRST_STEP: f64 = 0.5;

/// A step below this means that the curve ends.
const SMALLEST_STEP: f64 = 1e-7;

/// How closely a crossing is located, as a share of its step.
const ROOT_TOLERANCE: f64 = 1e-8;

/// Equations with one unknown more than they fix: the field, which is the last entry of a place.
pub(crate) trait System {
    /// What is measured at a solution.
    type Point: Clone;

    /// So many steps mean that a curve goes in circles.
    const MOST_TRIES: usize;

    /// Newton's method from `guess`, within the plane at right angles to `heading`.
    fn newton(
        &self,
        guess: Vec<f64>,
        heading: &[f64],
        control: &dyn Control,
    ) -> Result<Option<Solution<Self::Point>>, Cancelled>;

    /// The λ of a point, for messages.
    fn lambda(point: &Self::Point) -> f64;
}

#[derive(Debug, Clone)]
pub(crate) struct Solution<P> {
    pub place: Vec<f64>,
    /// The unit vector along the curve, on the side of the heading.
    pub direction: Vec<f64>,
    pub point: P,
    pub newton_steps: usize,
}

impl<P> Solution<P> {
    pub fn field(&self) -> f64 {
        self.place[self.place.len() - 1]
    }

    /// How fast the field moves along the curve.
    pub fn pace(&self) -> f64 {
        self.direction[self.direction.len() - 1]
    }

    pub fn ahead(&self, length: f64) -> Vec<f64> {
        let moves = self.place.iter().zip(&self.direction);
        moves.map(|(at, slope)| at + length * slope).collect()
    }
}

/// The heading along the field alone, among so many unknowns.
pub(crate) fn along_field(unknowns: usize, sign: f64) -> Vec<f64> {
    let mut heading = vec![0.0; unknowns];
    heading[unknowns - 1] = sign.signum();
    heading
}

#[derive(Clone)]
pub(crate) struct Curve<'a, S: System> {
    pub system: S,
    control: &'a dyn Control,
    /// The two ends of the last step.
    pub before: Solution<S::Point>,
    pub here: Solution<S::Point>,
    step: f64,
    tries: usize,
}

impl<'a, S: System> Curve<'a, S> {
    /// The curve through the solution near `place` with the same field, which first moves with this `sign`.
    pub fn through(
        system: S,
        place: Vec<f64>,
        sign: f64,
        control: &'a dyn Control,
    ) -> Result<Self, Error> {
        let heading = along_field(place.len(), sign);
        let longest = dot(&place, &place).sqrt().max(1.0);
        let here = system.newton(place, &heading, control)?;
        let here = here.ok_or_else(|| Error::NotConverged("no solution was found".into()))?;
        Ok(Self {
            system,
            control,
            step: (FIRST_STEP / here.pace().abs()).min(longest),
            before: here.clone(),
            here,
            tries: 0,
        })
    }

    /// Turns round.
    pub fn reverse(&mut self) {
        self.here
            .direction
            .iter_mut()
            .for_each(|slope| *slope = -*slope);
        self.before = self.here.clone();
    }

    /// Goes on to where the field first equals `goal`, after turning round if that lies behind.
    pub fn go_to(&mut self, goal: f64) -> Result<&S::Point, Error> {
        if (goal - self.here.field()) * self.here.pace() < 0.0 {
            self.reverse();
        }
        while self.here.field() != goal {
            self.advance_up_to(goal)?;
        }
        Ok(&self.here.point)
    }

    /// The same, but it is lost at a fold.
    pub fn go_straight_to(&mut self, goal: f64) -> Result<&S::Point, Error> {
        let is_behind = |here: &Solution<S::Point>| (goal - here.field()) * here.pace() < 0.0;
        if is_behind(&self.here) {
            self.reverse();
        }
        while self.here.field() != goal {
            self.advance_up_to(goal)?;
            if is_behind(&self.here) {
                return Err(self.lost());
            }
        }
        Ok(&self.here.point)
    }

    /// Takes one step, as long as Newton's method allows.
    pub fn advance(&mut self) -> Result<(), Error> {
        self.advance_up_to(f64::INFINITY)
    }

    /// The same, but the step ends where the field meets `goal`.
    pub fn advance_up_to(&mut self, goal: f64) -> Result<(), Error> {
        while self.step > SMALLEST_STEP && self.tries < S::MOST_TRIES {
            self.tries += 1;
            self.control.step(0.0)?;
            let to_goal = (goal - self.here.field()) / self.here.pace();
            let lands = to_goal > 0.0 && to_goal <= self.step;
            let next = match lands {
                true => self.at_field(self.here.ahead(to_goal), goal, self.here.pace())?,
                false => self.in_plane(self.here.ahead(self.step), &self.here.direction)?,
            };
            let Some(next) = next.filter(|next| self.is_straight(next)) else {
                self.step = SHRINKAGE * if lands { to_goal } else { self.step };
                continue;
            };
            let growth = GROWTH
                .iter()
                .find(|&&(most, _)| !lands && next.newton_steps <= most);
            self.step *= growth.map_or(1.0, |&(_, factor)| factor);
            self.before = std::mem::replace(&mut self.here, next);
            if (self.before.field() - goal) * (self.here.field() - goal) < 0.0 {
                let met = self.crossing(|solution| solution.field() - goal)?;
                let met = met.ok_or_else(|| self.lost())?;
                let landed = self.at_field(met.ahead(0.0), goal, met.pace())?;
                self.here = landed.ok_or_else(|| self.lost())?;
            }
            return Ok(());
        }
        Err(self.lost())
    }

    /// The solution within the last step at which `value` is 0, if that changes its sign there.
    pub fn crossing(
        &self,
        value: impl Fn(&Solution<S::Point>) -> f64,
    ) -> Result<Option<Solution<S::Point>>, Error> {
        let (near, far) = (value(&self.before), value(&self.here));
        if near * far > 0.0 || near == far {
            return Ok(None);
        }
        let heading = &self.before.direction;
        let (first, last) = (
            dot(&self.before.place, heading),
            dot(&self.here.place, heading),
        );
        let mut latest = self.here.clone();
        root::refine((0.0, near), (1.0, far), ROOT_TOLERANCE, |share| {
            let plane = first + share * (last - first);
            let distance = |from: &Solution<_>| {
                (plane - dot(&from.place, heading)) / dot(&from.direction, heading)
            };
            let is_nearer = distance(&latest).abs() < distance(&self.before).abs();
            let from = if is_nearer { &latest } else { &self.before };
            let found = self.in_plane(from.ahead(distance(from)), heading)?;
            latest = found.ok_or_else(|| self.lost())?;
            Ok(value(&latest))
        })?;
        Ok(Some(latest))
    }

    fn in_plane(
        &self,
        guess: Vec<f64>,
        heading: &[f64],
    ) -> Result<Option<Solution<S::Point>>, Cancelled> {
        self.system.newton(guess, heading, self.control)
    }

    fn at_field(
        &self,
        mut guess: Vec<f64>,
        field: f64,
        sign: f64,
    ) -> Result<Option<Solution<S::Point>>, Cancelled> {
        let last = guess.len() - 1;
        guess[last] = field;
        let mut found = self.in_plane(guess, &along_field(last + 1, sign))?;
        // Rounding must not leave it beside the goal.
        found.iter_mut().for_each(|found| found.place[last] = field);
        Ok(found)
    }

    fn is_straight(&self, next: &Solution<S::Point>) -> bool {
        let moves = next.place.iter().zip(&self.here.place);
        let chord: Vec<f64> = moves.map(|(to, from)| to - from).collect();
        let (direction, length) = (&self.here.direction, dot(&chord, &chord).sqrt());
        dot(&next.direction, direction) > STRAIGHT
            && dot(&chord, direction) + SMALLEST_STEP > STRAIGHT * length
    }

    pub fn lost(&self) -> Error {
        let lambda = S::lambda(&self.here.point);
        Error::NotConverged(format!(
            "the solution could not be followed beyond λ = {lambda:.4}"
        ))
    }
}
