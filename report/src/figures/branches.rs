//! Tells which rows of `entropy` lie on one branch. Each row is a job of its own, so only their numbers can say.

use takeover_shared::Row;

/// An attractor's magnetisation or share of flipping nodes counts as whole within this.
const WHOLE: f64 = 1e-6;

/// Along a branch, m moves between two rows at a rate that is within this factor of their own two.
const RATE_MARGIN: f64 = 1.25;

/// And the change of the entropy is that of m times a λ between theirs, up to this share of the span of λ.
const SLOPE_MARGIN: f64 = 0.25;

/// Smaller differences are rounding.
const NOISE: f64 = 1e-7;

/// The rows that have a solution, by rising m, in runs that a line may join. Where a grid is too coarse to tell, the
/// run ends.
pub(super) fn by_branch<'a>(rows: &[&'a Row]) -> Vec<Vec<&'a Row>> {
    let mut rows = Vec::from_iter(
        rows.iter()
            .copied()
            .filter(|row| row.real("entropy").is_some()),
    );
    let m = |row: &Row| row.real("m").unwrap_or_default();
    rows.sort_by(|a, b| m(a).total_cmp(&m(b)));
    rows.chunk_by(|a, b| are_joined(a, b))
        .map(<[_]>::to_vec)
        .collect()
}

fn are_joined(one: &Row, other: &Row) -> bool {
    let both = |column: &str| one.real(column).zip(other.real(column));
    let is_at = |column: &str, value: f64| {
        both(column).is_none_or(|(a, b)| ((a - value).abs() < WHOLE) == ((b - value).abs() < WHOLE))
    };
    let ends = [
        ("m_attractor", 1.0),
        ("m_attractor", -1.0),
        ("flipping", 0.0),
        ("flipping", 1.0),
    ];
    if !ends.iter().all(|&(column, value)| is_at(column, value)) {
        return false;
    }
    // One graph, a law of degrees and an older version have no susceptibility.
    let (Some(rates), Some(lambda), Some(m), Some(entropy)) = (
        both("susceptibility"),
        both("lambda"),
        both("m"),
        both("entropy"),
    ) else {
        return one.real("susceptibility").is_none() && other.real("susceptibility").is_none();
    };
    let (dm, span) = (m.1 - m.0, lambda.0 - lambda.1);
    if dm < NOISE {
        return (entropy.1 - entropy.0).abs() < NOISE * (1.0 + lambda.0.abs());
    }
    // Where the rate changes sign, λ turns back at a fold, and the rows may be on either side of a gap.
    let (slow, fast) = (
        rates.0.abs().min(rates.1.abs()),
        rates.0.abs().max(rates.1.abs()),
    );
    let has_rate = rates.0 * rates.1 > 0.0
        && span * rates.0 > 0.0
        && (slow / RATE_MARGIN..=fast * RATE_MARGIN).contains(&(dm / span.abs()));
    let slope = (entropy.1 - entropy.0) / dm;
    has_rate
        && (slope - lambda.0.midpoint(lambda.1)).abs() <= SLOPE_MARGIN * span.abs() + NOISE / dm
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Independent spins around the magnetisation `centre`, with `range` to each side.
    fn row(centre: f64, range: f64, lambda: f64) -> Row {
        let spin = -(range * lambda).tanh();
        Row::new()
            .with("lambda", lambda)
            .with("m", centre + range * spin)
            .with(
                "entropy",
                (2.0 * (range * lambda).cosh()).ln() + range * lambda * spin,
            )
            .with("susceptibility", range * range * (1.0 - spin * spin))
    }

    #[test]
    fn a_jump_ends_a_line_even_midway_between_two_rows() {
        let lambdas = || (-8..8).map(|step| 0.25 + 0.5 * f64::from(step));
        let lengths =
            |rows: Vec<Row>| Vec::from_iter(by_branch(&Vec::from_iter(&rows)).iter().map(Vec::len));
        assert_eq!(
            lengths(lambdas().map(|lambda| row(0.0, 1.0, lambda)).collect()),
            [16]
        );
        let dominant = |lambda: f64| row(-0.1 * lambda.signum(), 0.5, lambda);
        assert_eq!(lengths(lambdas().map(dominant).collect()), [8, 8]);
    }
}
