//! Ways to time things on a machine that others use too.

use std::error::Error;

pub type Fallible<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

pub fn on_threads<T: Send>(
    threads: usize,
    run: impl FnOnce() -> Fallible<T> + Send,
) -> Fallible<T> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()?
        .install(run)
}

/// Measures `N` things in turn, `count` times over. Returns the least and the median time of each.
///
/// Other tenants of a machine only ever add time, and in spells, so what is compared must take turns.
pub fn in_rounds<const N: usize>(
    count: usize,
    mut round: impl FnMut() -> Fallible<[f64; N]>,
) -> Fallible<[(f64, f64); N]> {
    let rounds = (0..count).map(|_| round()).collect::<Fallible<Vec<_>>>()?;
    Ok(std::array::from_fn(|at| {
        let mut times: Vec<f64> = rounds.iter().map(|times| times[at]).collect();
        times.sort_by(f64::total_cmp);
        (times[0], times[count / 2])
    }))
}
