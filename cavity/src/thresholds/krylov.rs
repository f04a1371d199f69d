//! Linear algebra for matrices that are known only by their action on a vector.

/// The most directions that one solve explores. Each takes memory, and a product with all before it.
const MAX_DIRECTIONS: usize = 400;

/// Arnoldi's method starts again after so many directions, and at most so often.
const ARNOLDI_DIRECTIONS: usize = 24;
const ARNOLDI_RESTARTS: usize = 200;

/// It ends when a restart moves the spectral radius by less than this.
const RADIUS_TOLERANCE: f64 = 1e-8;

/// A direction whose length falls below this is made of rounding.
const EXHAUSTED: f64 = 1e-10;

/// After so many squarings the norm of a matrix's power gives its spectral radius to ten digits.
const SQUARINGS: i32 = 38;

pub(super) fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four sums do not wait for each other.
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

pub(super) fn unit(mut vector: Vec<f64>) -> Vec<f64> {
    let length = norm(&vector);
    vector.iter_mut().for_each(|value| *value /= length);
    vector
}

/// Takes from `vector` its part along each direction of an orthonormal `basis`, and returns those parts.
fn project_out(vector: &mut [f64], basis: &[Vec<f64>]) -> Vec<f64> {
    let part = |direction: &Vec<f64>| {
        let overlap = dot(vector, direction);
        let pairs = vector.iter_mut().zip(direction);
        pairs.for_each(|(value, direction)| *value -= overlap * direction);
        overlap
    };
    basis.iter().map(part).collect()
}

/// GMRES: the `x` that brings `apply(x)` within `tolerance · |goal|` of `goal`, or as near as the directions allow.
pub(super) fn solve(
    mut apply: impl FnMut(&[f64]) -> Vec<f64>,
    goal: &[f64],
    tolerance: f64,
) -> Vec<f64> {
    let length = norm(goal);
    let mut basis = vec![goal.iter().map(|value| value / length).collect::<Vec<_>>()];
    // The least-squares problem, kept triangular by Givens rotations.
    let (mut columns, mut rotations, mut right) = (
        Vec::<Vec<f64>>::new(),
        Vec::<(f64, f64)>::new(),
        vec![length],
    );
    for k in 0..MAX_DIRECTIONS.min(goal.len()) {
        if right[k].abs() <= tolerance * length {
            break;
        }
        let mut next = apply(&basis[k]);
        let mut column = project_out(&mut next, &basis);
        for (at, &(cos, sin)) in rotations.iter().enumerate() {
            let (a, b) = (column[at], column[at + 1]);
            (column[at], column[at + 1]) = (cos * a + sin * b, cos * b - sin * a);
        }
        let rest = norm(&next);
        let radius = column[k].hypot(rest);
        // The matrix is singular on the directions so far.
        if radius <= EXHAUSTED.powi(2).max(f64::EPSILON * norm(&column)) {
            break;
        }
        let (cos, sin) = (column[k] / radius, rest / radius);
        column[k] = radius;
        rotations.push((cos, sin));
        right.push(-sin * right[k]);
        right[k] *= cos;
        columns.push(column);
        basis.push(next.iter().map(|value| value / rest).collect());
    }

    let mut solution = vec![0.0; goal.len()];
    for (k, column) in columns.iter().enumerate().rev() {
        let amount = right[k] / column[k];
        right
            .iter_mut()
            .zip(column)
            .for_each(|(right, entry)| *right -= amount * entry);
        solution
            .iter_mut()
            .zip(&basis[k])
            .for_each(|(value, direction)| *value += amount * direction);
    }
    solution
}

/// The largest modulus of an eigenvalue, by Arnoldi's method, for a matrix of this `size` whose norm is about 1. `None`
/// if it does not settle.
pub(super) fn spectral_radius(
    mut apply: impl FnMut(&[f64]) -> Vec<f64>,
    size: usize,
) -> Option<f64> {
    // Any vector will do that no symmetry keeps away from an eigenvector.
    let mut start = Vec::from_iter((1..=size).map(|at| (at as f64).powf(1.5).sin()));
    let mut last = f64::INFINITY;
    for _ in 0..ARNOLDI_RESTARTS {
        let (mut basis, mut columns, mut is_exact) = (vec![unit(start)], Vec::new(), false);
        while columns.len() < ARNOLDI_DIRECTIONS && !is_exact {
            let mut next = apply(&basis[columns.len()]);
            let mut column = project_out(&mut next, &basis);
            // A second pass takes out what rounding has left.
            let again = project_out(&mut next, &basis);
            column
                .iter_mut()
                .zip(again)
                .for_each(|(part, more)| *part += more);
            column.push(norm(&next));
            is_exact = norm(&next) < EXHAUSTED;
            columns.push(column);
            basis.push(unit(next));
        }
        let (radius, mode) = dominant_mode(columns);
        if is_exact || radius == 0.0 || (radius - last).abs() < RADIUS_TOLERANCE {
            return Some(radius);
        }
        last = radius;
        start = combination(&basis, &mode);
    }
    None
}

fn combination(vectors: &[Vec<f64>], amounts: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; vectors[0].len()];
    for (vector, amount) in vectors.iter().zip(amounts) {
        sum.iter_mut()
            .zip(vector)
            .for_each(|(sum, value)| *sum += amount * value);
    }
    sum
}

/// The spectral radius of a small square matrix by Gelfand's formula, and what its high powers make of the first axis.
fn dominant_mode(mut columns: Vec<Vec<f64>>) -> (f64, Vec<f64>) {
    let size = columns.len();
    columns
        .iter_mut()
        .for_each(|column| column.resize(size, 0.0));
    let mut log_radius = 0.0;
    for squaring in 0..SQUARINGS {
        let length = columns
            .iter()
            .map(|column| dot(column, column))
            .sum::<f64>()
            .sqrt();
        if length == 0.0 {
            return (0.0, Vec::new());
        }
        log_radius += length.ln() * 0.5f64.powi(squaring);
        columns
            .iter_mut()
            .flatten()
            .for_each(|entry| *entry /= length);
        columns = columns
            .iter()
            .map(|column| combination(&columns, column))
            .collect();
    }
    (log_radius.exp(), columns.swap_remove(0))
}
