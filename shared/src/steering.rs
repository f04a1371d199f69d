//! The parameters that steer a search and leave its question as it is.
//!
//! A result with one of them does not show what the method reaches by itself, so no table or figure takes it.

use crate::parameter::{Domain, Fallback};
use crate::{Parameter, Point};

pub(crate) const TIME_LIMIT: Parameter = Parameter {
    name: "time_limit",
    help: "Search for this long, as in 90, 1.5s or 2m, in the place of an effort. The result does not repeat exactly",
    domain: Domain::Seconds,
    default: Fallback::Absent,
};

/// Its value is the hash of an uploaded [start](crate::Instance::of_start).
pub const START_FROM: Parameter = Parameter {
    name: "start_from",
    help: "A set to improve on. The result is never worse, and a set that does not reach the goal is repaired",
    domain: Domain::Upload,
    default: Fallback::Absent,
};

pub(crate) const TUNE: Parameter = Parameter {
    name: "tune",
    help: "Changes to the table of tuning, for experiments: NAME=VALUE/NAME=VALUE",
    domain: Domain::Tuning,
    default: Fallback::Absent,
};

/// The parameters that steer a search. A row has only those that are set.
pub static STEERING: [&Parameter; 3] = [&TIME_LIMIT, &START_FROM, &TUNE];

impl Point {
    /// Whether it has a time limit, a set to start from, or a tuning of its own.
    pub fn is_steered(&self) -> bool {
        STEERING
            .iter()
            .any(|parameter| !self.option(parameter.name).is_null())
    }

    pub(crate) fn time_limit(&self) -> Option<f64> {
        self.option(TIME_LIMIT.name).as_f64()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::grid::axis;

    #[test]
    fn every_spelling_of_a_time_or_a_tuning_is_one_value() {
        assert_eq!(
            axis(&TIME_LIMIT, "2m,120,0:02:00,1.5s,1500ms").unwrap(),
            [json!(120.0), json!(1.5)]
        );
        assert_eq!(
            axis(&TUNE, "b=1/a=0.50, A = .5 / b=1e0").unwrap(),
            [json!("a=0.5/b=1")]
        );
        for (parameter, text) in [
            (&TIME_LIMIT, "0"),
            (&TIME_LIMIT, "-1"),
            (&TIME_LIMIT, "inf"),
            (&TIME_LIMIT, "soon"),
            (&TIME_LIMIT, "0..3"),
            (&TUNE, "a"),
            (&TUNE, "a=nan"),
            (&TUNE, "a=1/a=2"),
        ] {
            let message = axis(parameter, text).unwrap_err().0;
            assert!(message.contains(&parameter.flag()), "{text}: {message}");
        }
    }
}
