//! The sampling threshold.

use takeover_cavity::sample;

use crate::kind::Method;
use crate::parameter::{D, P, RULE};
use crate::question::HOLD;
use crate::{Kind, Outcome, Row};

pub(crate) static KIND: Kind = Kind {
    name: "sample",
    about: "The sampling threshold: the m above which a random initial state typically reaches consensus",
    example: "-d 3..6 -p 1..3",
    version: 2,
    parameters: &[D, P, RULE, HOLD],
    reads_graphs: false,
    columns: &["d", "p", "m", "entropy"],
    row_sets: &["mixed"],
    vet: None,
    method: Method::Direct {
        cost: |point| sample::cost_on(&point.regular()),
        run: |point, _, switch| {
            let threshold = sample::threshold_on(&point.regular(), switch)?;
            let row = |&(m, entropy): &(f64, f64)| Row::new().with("m", m).with("entropy", entropy);
            Ok(Outcome::new(row(&(threshold.m, threshold.entropy)))
                .with_rows("mixed", threshold.mixed.iter().map(row)))
        },
    },
};
