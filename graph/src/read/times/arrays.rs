//! Contacts that a program holds in arrays.

use super::columns::role;
use super::steps::{Cut, Length};
use super::{Ending, Timeline, check_options};
use crate::arcs::Schedule;
use crate::contacts::MAX_STEPS;
use crate::error::{GraphError, Result};
use crate::network::Network;
use crate::read::options::ReadOptions;

/// When each link of [`Network::from_contacts`] holds.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Times<'a> {
    /// A start and an end for each link, which are equal for an instant.
    Numbers(&'a [(f64, f64)]),
    /// The same in seconds since 1970, so that the step needs a unit.
    Dates(&'a [(f64, f64)]),
    /// Columns with a title, and a text for each link. They are chosen and read as a file's are.
    #[doc(hidden)]
    Columns(&'a [(String, Vec<String>)]),
    /// How many of the links, in their order, each snapshot has. Each is a step, even if it is
    /// empty. No step is given, and a window is a number of snapshots.
    Snapshots(&'a [usize]),
}

impl Times<'_> {
    /// Whether a column of this title may hold times.
    #[doc(hidden)]
    pub fn is_title(title: &str) -> bool {
        role(title).is_some()
    }
}

fn check_count(times: usize, links: usize) -> Result<()> {
    match times == links {
        true => Ok(()),
        false => Err(GraphError::new(format!(
            "there are {times} times for {links} links; give one for each"
        ))),
    }
}

impl Network {
    /// Builds a network that changes in time, as [`from_links`](Self::from_links) does a static one.
    ///
    /// `options` gives the step and the window, under the rules for a file.
    pub fn from_contacts(
        names: &[impl AsRef<str>],
        links: &[(u32, u32, f64)],
        times: Times,
        directed: bool,
        weighted: bool,
        options: &ReadOptions,
    ) -> std::result::Result<Self, GraphError> {
        let (names, mut kept) = Self::checked_links(names, links, directed, weighted)?;
        let origins = (0..links.len()).filter(|&at| !weighted || links[at].2 != 0.0);
        let mut timeline = Timeline::new(options);
        match times {
            Times::Snapshots(sizes) => {
                let total = sizes.iter().copied().fold(0, usize::saturating_add);
                check_count(total, links.len())?;
                kept.schedule = Some(snapshots(sizes, origins, &kept.ends, options)?);
                return Ok(Self::build(names, kept)?.0);
            }
            Times::Numbers(intervals) | Times::Dates(intervals) => {
                check_count(intervals.len(), links.len())?;
                for (start, end) in intervals {
                    let (start, end) = (format!("{start:?}"), format!("{end:?}"));
                    timeline.stamp(Some(&start), Some(&end), Ending::Before)?;
                    timeline.end_edge();
                }
            }
            Times::Columns(columns) => {
                for (_, texts) in columns {
                    check_count(texts.len(), links.len())?;
                }
                for link in 0..links.len() {
                    for (title, texts) in columns {
                        timeline.attribute(title, &texts[link])?;
                    }
                    timeline.end_edge();
                }
            }
        }
        check_options(options)?;
        let cut = Cut::of(options).ok_or_else(|| {
            GraphError::new("contacts in time need a step").advise("step", "1h", "")
        })?;
        if matches!(times, Times::Dates(_)) {
            cut.check_units()?;
        }
        origins
            .into_iter()
            .try_for_each(|link| timeline.add_link(link))?;
        kept.schedule = timeline.schedule(&kept.ends, &names)?;
        Ok(Self::build(names, kept)?.0)
    }
}

/// `origins` gives the place of each of `ends` among the links that `sizes` counts.
fn snapshots(
    sizes: &[usize],
    origins: impl Iterator<Item = usize>,
    ends: &[(u32, u32)],
    options: &ReadOptions,
) -> Result<Schedule> {
    let (step, window) = (options.step.unwrap_or(Length::UNIT), options.window);
    let cut = Cut { step, window };
    if step != Length::UNIT || cut.has_unit() || !options.times.is_empty() {
        return Err(GraphError::new(
            "each snapshot is one step; give no step and no times, and a window as a number of \
             snapshots",
        ));
    }
    if !(1..=MAX_STEPS as usize).contains(&sizes.len()) {
        let count = sizes.len();
        let fault = format!("there are {count} snapshots; give from 1 to {MAX_STEPS}");
        return Err(GraphError::new(fault));
    }
    let extension = cut.extension()?;
    let (mut spans, mut step, mut passed) = (Vec::new(), 0, 0);
    for ((link, (from, to)), origin) in (0..).zip(ends).zip(origins) {
        while passed <= origin {
            passed += sizes[step as usize];
            step += 1;
        }
        spans.extend((from != to).then_some((link, step, step + extension)));
    }
    let steps = sizes.len() as u32;
    Ok(Schedule {
        steps,
        spans,
        has_mirrored_times: true,
    })
}
