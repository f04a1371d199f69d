//! Directions and weights, on top of a simple graph.

use crate::error::{GraphError, Result};
use crate::graph::Graph;
use crate::memory;

/// The weight from each node to each of its neighbours.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Arcs {
    pub directed: bool,
    pub weighted: bool,
    /// In the order of [`Graph::half_edges`]. It is 0 against the direction of a one-way edge.
    pub weights: Vec<f64>,
}

// No weight is NaN.
impl Eq for Arcs {}

/// Edges as a file lists them, with repeats and loops.
#[derive(Default)]
pub(crate) struct Links {
    pub ends: Vec<(u32, u32)>,
    /// A positive weight for each, or `None` if weights are not wanted.
    pub weights: Option<Vec<f64>>,
    pub directed: bool,
    /// When each counts, or `None` if times are not wanted.
    pub schedule: Option<Schedule>,
}

/// When the links of a list count, with repeats and overlaps.
pub(crate) struct Schedule {
    pub steps: u32,
    /// The place of a link that is no loop, its first step and its last.
    pub spans: Vec<(u32, u32, u32)>,
    /// False if `a b` and `b a` have different times, and so are two contacts even where they fall in one step.
    pub has_mirrored_times: bool,
}

pub(crate) fn check_weight(weight: f64) -> Result<()> {
    let fault = if weight < 0.0 {
        "is negative"
    } else if !weight.is_finite() {
        "is not a finite number"
    } else {
        return Ok(());
    };
    Err(GraphError::new(format!(
        "the weight {weight} {fault}; remove the edge, or give it a weight of 0 or more"
    )))
}

impl Arcs {
    /// The arcs of `links`, whose simple graph is `graph`, and whether it lists each both ways.
    ///
    /// The weights of repeated edges add up. Without directions, `a b` repeats `b a`, unless the
    /// whole list is symmetric: that is how a matrix or an adjacency list gives each edge once.
    pub fn merge(graph: &Graph, links: &Links) -> Result<(Self, bool)> {
        let mut weights = Vec::new();
        memory::lengthen(&mut weights, 2 * graph.edge_count(), 0.0)?;
        let mut repeats = Vec::new();
        for (index, &(from, to)) in links.ends.iter().enumerate() {
            let Some(place) = graph.half_edge(from, to) else {
                continue;
            };
            match &links.weights {
                None => weights[place] = 1.0,
                Some(listed) if weights[place] == 0.0 => weights[place] = listed[index],
                Some(listed) => memory::push(&mut repeats, (place, listed[index]))?,
            }
        }
        repeats.sort_unstable_by_key(|&(place, _)| place);
        for group in repeats.chunk_by(|one, other| one.0 == other.0) {
            let place = group[0].0;
            let terms = group.iter().map(|&(_, weight)| weight);
            weights[place] = decimal_sum(terms.chain([weights[place]]));
        }

        let pairs = || {
            let places = |(a, b)| graph.half_edge(a, b).zip(graph.half_edge(b, a));
            graph.edges().filter_map(places)
        };
        let is_symmetric = pairs().all(|(forth, back)| weights[forth] == weights[back]);
        if !links.directed && !is_symmetric {
            for (forth, back) in pairs() {
                let sum = decimal_sum([weights[forth], weights[back]].into_iter());
                (weights[forth], weights[back]) = (sum, sum);
            }
        }
        weights.iter().try_for_each(|&sum| check_weight(sum))?;
        let arcs = Self {
            directed: links.directed,
            weighted: links.weights.is_some(),
            weights,
        };
        Ok((arcs, is_symmetric))
    }

    /// Appends the flags, and for each edge its weights: forth, and back if that may differ.
    pub fn encode(&self, graph: &Graph, bytes: &mut Vec<u8>) {
        bytes.push(u8::from(self.directed) | u8::from(self.weighted) << 1);
        for ((from, to), &weight) in graph.half_edges().zip(&self.weights) {
            match (self.directed || from < to, self.weighted) {
                (false, _) => {}
                (true, true) => bytes.extend(weight.to_le_bytes()),
                (true, false) => bytes.push(weight as u8),
            }
        }
    }

    /// Reads what [`encode`](Self::encode) wrote, and refuses all other bytes.
    pub fn decode(graph: &Graph, bytes: &[u8]) -> Option<Self> {
        let (&flags, rest) = bytes
            .split_first()
            .filter(|(flags, _)| (1..=3).contains(*flags))?;
        let (directed, weighted) = (flags & 1 != 0, flags & 2 != 0);
        let mut stored = rest.chunks(if weighted { 8 } else { 1 });
        let mut weights = Vec::with_capacity(2 * graph.edge_count());
        for (from, to) in graph.half_edges() {
            let back = graph.half_edge(to, from).filter(|_| to < from);
            let weight = match back.filter(|_| !directed) {
                Some(back) => weights[back],
                None => match *stored.next()? {
                    [bit @ (0 | 1)] if !weighted => f64::from(bit),
                    ref word => f64::from_le_bytes(word.try_into().ok()?),
                },
            };
            let is_no_edge = weight == 0.0 && back.is_some_and(|back| weights[back] == 0.0);
            if is_no_edge || weight.is_sign_negative() || !weight.is_finite() {
                return None;
            }
            weights.push(weight);
        }
        stored.next().is_none().then_some(Self {
            directed,
            weighted,
            weights,
        })
    }
}

/// The sum of `terms` as the decimals that they print as, so that 0.1 + 0.2 is 0.3 in any order.
fn decimal_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    const EXACT_INTEGERS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    let terms = terms.filter(|&term| term != 0.0);
    let plain: f64 = terms.clone().sum();
    let is_whole = terms.clone().all(|term| term.fract() == 0.0);
    if terms.clone().count() < 2 || (is_whole && plain < EXACT_INTEGERS) {
        return plain;
    }
    exact_sum(terms.clone()).unwrap_or_else(|| {
        // The terms span more than 38 digits. Their order must still not matter.
        let mut sorted: Vec<_> = terms.collect();
        sorted.sort_by(f64::total_cmp);
        sorted.into_iter().sum()
    })
}

fn exact_sum(terms: impl Iterator<Item = f64>) -> Option<f64> {
    let decimals: Vec<_> = terms.map(decimal).collect::<Option<_>>()?;
    let unit = decimals.iter().map(|&(_, exponent)| exponent).min()?;
    let total = decimals
        .iter()
        .try_fold(0u128, |total, &(digits, exponent)| {
            let scale = 10u128.checked_pow(exponent.abs_diff(unit))?;
            total.checked_add(digits.checked_mul(scale)?)
        })?;
    format!("{total}e{unit}").parse().ok()
}

/// The shortest digits and the power of ten that give `value`.
pub(crate) fn decimal(value: f64) -> Option<(u128, i32)> {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e')?;
    let digits = mantissa.replace('.', "");
    let exponent = exponent.parse::<i32>().ok()? - (digits.len() as i32 - 1);
    Some((digits.parse().ok()?, exponent))
}
