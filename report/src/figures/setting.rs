//! What a figure is about, and the thresholds there.

use std::sync::Arc;

use takeover_shared::{GraphInfo, Row, representative};

use crate::axis::{Axis, Scale};
use crate::label::{Label, math, plain};
use crate::results::Results;

/// A row's `p`, with no deadline after all others.
pub(crate) fn deadline(row: &Row) -> usize {
    row.count("p").unwrap_or(usize::MAX)
}

/// What a curve or a title calls a [`deadline`], in the notation of [`math`].
pub(crate) fn deadline_label(p: usize) -> String {
    if p == usize::MAX {
        "$p$ = ∞".into()
    } else {
        format!("$p$ = {p}")
    }
}

/// What the name of a Poisson law starts with. Alone, it stands for every mean.
const POISSON: &str = "poisson";

/// What a row is about, apart from `p`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Setting<'a> {
    pub graph: Option<&'a str>,
    /// Two graphs may have one name.
    pub hash: Option<&'a str>,
    pub rule: &'a str,
    pub d: Option<usize>,
    degrees: Option<&'a str>,
    states: Option<usize>,
    nodes: Option<&'a str>,
    incentives: Option<&'a str>,
    step_length: Option<&'a str>,
    window: Option<&'a str>,
    directed: bool,
    weights: bool,
    hold: bool,
    pub protect: bool,
    /// The bits of a real that is not negative, which are in the real's own order.
    pub cover: Option<u64>,
    pub budget: Option<u64>,
    /// One chance for all arcs, or else the word for where each arc's comes from.
    transmission: (Option<u64>, Option<&'a str>),
    compliance: Option<u64>,
    outbreak: Option<u64>,
    confidence: Option<u64>,
}

impl<'a> Setting<'a> {
    pub(super) fn of(row: &'a Row) -> Self {
        Self {
            graph: row.text("graph"),
            hash: row.text("graph_hash"),
            rule: row.text("rule").unwrap_or("majority"),
            d: row.count("d"),
            degrees: row.text("degrees"),
            states: row.count("states"),
            nodes: row.text("nodes"),
            incentives: row.text("incentives"),
            step_length: row.text("step_length"),
            window: row.text("window_length"),
            directed: row.get("directed") == true,
            weights: row.get("weights") == true,
            hold: row.get("hold") == true,
            protect: row.get("protect") == true,
            outbreak: row.real("outbreak").map(f64::to_bits),
            cover: row.real("cover").map(f64::to_bits),
            budget: row.real("budget").map(f64::to_bits),
            transmission: (
                row.real("transmission").map(f64::to_bits),
                row.text("transmission"),
            ),
            compliance: row.real("compliance").map(f64::to_bits),
            confidence: row.real("confidence").map(f64::to_bits),
        }
    }

    /// For a figure of all degrees, or of all means of a Poisson law.
    pub(super) fn any_degree(row: &'a Row) -> Self {
        let own = Self::of(row);
        Self {
            d: None,
            degrees: own.is_poisson().then_some(POISSON).or(own.degrees),
            ..own
        }
    }

    /// For a figure of all numbers of states.
    pub(super) fn any_states(self) -> Self {
        Self {
            states: None,
            ..self
        }
    }

    pub(super) fn is_poisson(self) -> bool {
        self.degrees.is_some_and(|law| law.starts_with(POISSON))
    }

    /// Its place on the [`Self::degree_axis`].
    pub(super) fn degree(self) -> Option<f64> {
        let mean = || {
            self.degrees?
                .strip_prefix(POISSON)?
                .strip_prefix(':')?
                .parse()
                .ok()
        };
        self.d.map(|d| d as f64).or_else(mean)
    }

    pub(super) fn degree_axis(self) -> Axis {
        if self.is_poisson() {
            Axis::new("mean degree", "mean_degree", Scale::Linear)
        } else {
            Axis::new("degree $d$", "d", Scale::Whole)
        }
    }

    /// For a figure of all budgets.
    pub fn any_budget(row: &'a Row) -> Self {
        Self {
            budget: None,
            ..Self::of(row)
        }
    }

    /// What is known of the user's graph, if it is about one that was fetched.
    pub(crate) fn graph_info(self, results: &Results) -> Option<Arc<GraphInfo>> {
        results.graph_info(self.hash?, self.graph?)
    }

    /// Whatever is not the paper's default, in words and as a part of a file's name.
    fn departures(self) -> Vec<(String, String)> {
        let same = |text: String| (text.clone(), text.replace(' ', ""));
        let real = |name: &str, bits| same(format!("{name} {}", f64::from_bits(bits)));
        let parts = [
            self.degrees
                .map(|law| (format!("degrees {law}"), law.into())),
            self.states.map(|states| same(format!("{states} states"))),
            self.nodes.map(|table| same(table.into())),
            self.incentives.map(|table| same(table.into())),
            self.step_length
                .map(|length| same(format!("step {length}"))),
            self.window.map(|length| same(format!("window {length}"))),
            self.directed.then(|| same("directed".into())),
            self.weights.then(|| same("weights".into())),
            (self.rule != "majority").then(|| (format!("rule {}", self.rule), self.rule.into())),
            self.hold.then(|| same("hold".into())),
            self.protect.then(|| same("protect".into())),
            self.outbreak.map(|bits| real("outbreak", bits)),
            self.cover.map(|bits| real("cover", bits)),
            self.budget.map(|bits| real("budget", bits)),
            self.transmission.0.map(|bits| real("transmission", bits)),
            self.transmission
                .1
                .map(|word| same(format!("transmission {word}"))),
            self.compliance.map(|bits| real("compliance", bits)),
            self.confidence.map(|bits| real("confidence", bits)),
        ];
        parts.into_iter().flatten().collect()
    }

    /// `subject`, followed by whatever is not the paper's default.
    pub fn title(self, subject: &str) -> Label {
        let place = [
            self.graph.map(plain),
            self.d.map(|d| math(format!("$d$ = {d}"))),
        ];
        let departures = self.departures().into_iter().map(|(words, _)| plain(words));
        let parts = place.into_iter().flatten().chain(departures);
        parts.fold(math(subject), |title, part| title + plain(", ") + part)
    }

    pub fn name(self, subject: &str) -> String {
        let place = [self.graph.map(Into::into), self.d.map(|d| format!("d{d}"))];
        let departures = self.departures().into_iter().map(|(_, part)| part);
        let parts = place.into_iter().flatten().chain(departures);
        parts.fold(subject.into(), |name, part| format!("{name}-{part}"))
    }
}

/// The thresholds, from the lowest: their symbols, and the kind, column and error that give each.
pub(super) const THRESHOLDS: [(&str, &str, &str, &str); 5] = [
    ("$m$*{RS}", "rs", "m", "m_err"),
    ("$m${min}", "rsb", "m_min", "m_min_err"),
    ("$m$*{sRSB}", "rsb", "m_srsb", "m_srsb_err"),
    ("$m$*{dRSB}", "rsb", "m_drsb", "m_drsb_err"),
    ("$m$*{sample}", "sample", "m", "m_err"),
];

/// The place of m*_RS among them.
pub(super) const RS: usize = 0;

/// The row that gives a threshold in this setting.
pub(super) fn threshold<'a>(
    results: &'a Results,
    which: usize,
    setting: Setting,
    p: usize,
) -> Option<&'a Row> {
    let (_, kind, column, _) = THRESHOLDS[which];
    let fits = |row: &&Row| {
        Setting::of(row) == setting && row.count("p") == Some(p) && row.real(column).is_some()
    };
    representative(kind, results.jobs(kind).iter().filter(fits), column, 0)
}
