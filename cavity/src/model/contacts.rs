//! Contacts in time: arcs that count in some steps only. Step t turns the states at t − 1 into those at t.
//!
//! A long contact is held once. A node is looked at in a step only if its inputs, their states or its
//! own have just changed, so nothing here grows with the nodes times the steps.

use std::ops::Range;

use super::decimal::Decimal;
use super::influence::Influence;
use super::objective::MAX_DEADLINE;
use crate::control::{Error, require};

/// Contacts that last no more steps than this on average are cut into single steps, which are quicker to run.
const BRIEF: u64 = 3;

/// (from, to, weight, first step, last step), as a question gives it.
pub(super) type Given = (u32, u32, f64, u32, u32);

/// One input of a node, for some steps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Contact {
    pub from: u32,
    last: u32,
    /// The number of its pair among the arcs of the merged network, by sender and then by receiver.
    pub arc: usize,
    pub weight: i64,
}

/// A step at which a node has inputs, and others than in the step before.
#[derive(Debug, Clone)]
struct Meeting {
    node: u32,
    /// A place in [`Contacts::loads`].
    load: u32,
    /// The contacts that begin here.
    fresh: Range<u32>,
    /// Whether those are all of its inputs, and all end here too.
    is_brief: bool,
}

#[derive(Debug)]
pub(crate) struct Contacts {
    /// By their first step, and then by their receiver.
    contacts: Vec<Contact>,
    meetings: Vec<Meeting>,
    /// The number of meetings up to each step from 0, as far as any contact lasts.
    ends: Vec<u32>,
    /// Each node with each total weight that its inputs have in some step, in ascending order.
    pub loads: Vec<(u32, i64)>,
    /// The meetings and all their inputs: about the work of one run.
    pub size: usize,
    /// Whether every contact lasts one step.
    pub are_brief: bool,
}

/// Refuses contacts whose steps are out of order or past the limit.
pub(super) fn check(given: &[Given]) -> Result<(), Error> {
    require(given.len() < 1 << 30, || {
        "there are too many contacts".into()
    })?;
    given.iter().try_for_each(|&(from, to, _, first, last)| {
        require(1 <= first && first <= last && first as usize <= MAX_DEADLINE, || {
            format!(
                "the contact from {from} to {to} has the steps {first} to {last}; they must be in order, and the \
                 first must lie in 1..{MAX_DEADLINE}"
            )
        })
    })
}

/// Takes the weights out of contacts where they are chances, and returns an arc with the chance of each pair.
pub(super) fn take_chances(given: &mut [Given]) -> Result<Vec<(u32, u32, f64)>, Error> {
    let take = |contact: &mut Given| (contact.0, contact.1, std::mem::replace(&mut contact.2, 1.0));
    let mut arcs = Vec::from_iter(given.iter_mut().map(take));
    arcs.sort_by_key(|&(from, to, _)| (to, from));
    arcs.dedup();
    match arcs
        .windows(2)
        .find(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1))
    {
        Some(&[(_, to, one), (_, _, other)]) => Err(Error::Node {
            node: to as usize,
            reason: format!(
                "has contacts of the weights {one} and {other} with one neighbour, but under `transmission` weights \
                 a pair has one chance; give `transmission` a number"
            ),
        }),
        _ => Ok(arcs),
    }
}

impl Contacts {
    /// `merged` has an arc for each pair that is `given`.
    pub(super) fn new(merged: &Influence, mut given: Vec<Given>) -> Self {
        let nodes = merged.graph.node_count();
        given.retain(|&(from, to, weight, ..)| from != to && weight > 0.0);
        (given.iter_mut()).for_each(|contact| contact.4 = contact.4.min(MAX_DEADLINE as u32));
        let steps: u64 = given.iter().map(|own| u64::from(own.4 - own.3) + 1).sum();
        if steps <= BRIEF * given.len() as u64 {
            let cut = |(from, to, weight, first, last): Given| {
                (first..=last).map(move |step| (from, to, weight, step, step))
            };
            given = given.into_iter().flat_map(cut).collect();
        }
        given.sort_unstable_by_key(|&(from, to, _, first, _)| (first, to, from));
        let first_arcs = Vec::from_iter((0..nodes).scan(0, |arcs, node| {
            Some(std::mem::replace(arcs, *arcs + merged.readers(node).len()))
        }));
        let contact = |&(from, to, weight, _, last): &Given| {
            let readers = merged.readers(from as usize).nodes;
            Contact {
                from,
                last,
                arc: first_arcs[from as usize] + readers.partition_point(|&reader| reader < to),
                weight: merged.unit.up(Decimal::of(weight)),
            }
        };
        let contacts = Vec::from_iter(given.iter().map(contact));

        // Each is (step, node, gain in weight).
        let mut changes = Vec::with_capacity(2 * contacts.len());
        for (&(_, to, _, first, _), contact) in given.iter().zip(&contacts) {
            changes.extend([
                (first, to, contact.weight),
                (contact.last + 1, to, -contact.weight),
            ]);
        }
        drop(given);
        changes.sort_unstable_by_key(|&(step, node, _)| (step, node));
        let mut ends = vec![0; changes.last().map_or(1, |change| change.0 as usize)];
        let (mut meetings, mut loads, mut size) = (Vec::new(), Vec::new(), 0);
        let (mut inputs, mut begun) = (vec![(0i64, 0i64); nodes], 0);
        for changes in changes.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (step, node, first) = (changes[0].0, changes[0].1, begun);
            let (count, total) = &mut inputs[node as usize];
            for &(.., gain) in changes {
                (*count, *total) = (*count + gain.signum(), *total + gain);
                begun += usize::from(gain > 0);
            }
            if *count > 0 {
                let fresh = &contacts[first..begun];
                let is_brief =
                    fresh.len() as i64 == *count && fresh.iter().all(|own| own.last == step);
                meetings.push(Meeting {
                    node,
                    load: 0,
                    fresh: first as u32..begun as u32,
                    is_brief,
                });
                loads.push((node, *total));
                ends[step as usize] = meetings.len() as u32;
                size += if is_brief {
                    1 + *count as usize
                } else {
                    4 + *count as usize
                };
            }
        }
        (1..ends.len()).for_each(|step| ends[step] = ends[step].max(ends[step - 1]));

        let mut distinct = loads.clone();
        distinct.sort_unstable();
        distinct.dedup();
        distinct.shrink_to_fit();
        for (meeting, load) in meetings.iter_mut().zip(loads) {
            meeting.load = distinct.partition_point(|&other| other < load) as u32;
        }
        Self {
            are_brief: meetings.iter().all(|meeting| meeting.is_brief),
            contacts,
            meetings,
            ends,
            loads: distinct,
            size,
        }
    }

    /// The last step in which any contact counts.
    pub fn end(&self) -> usize {
        self.ends.len() - 1
    }

    /// The totals of the inputs of `node`, over all steps in which it has any.
    pub fn totals(&self, node: usize) -> impl Iterator<Item = i64> {
        let first = self.loads.partition_point(|load| (load.0 as usize) < node);
        let own = self.loads[first..].iter();
        own.map_while(move |load| (load.0 as usize == node).then_some(load.1))
    }

    /// The meetings of this step, each with the contacts that begin in it.
    #[inline(always)]
    fn meetings(&self, step: usize) -> impl Iterator<Item = (&Meeting, &[Contact])> {
        let span = self.ends.get(step - 1..=step);
        let span = span.map_or(0..0, |ends| ends[0] as usize..ends[1] as usize);
        self.meetings[span].iter().map(|meeting| {
            let fresh = meeting.fresh.start as usize..meeting.fresh.end as usize;
            (meeting, &self.contacts[fresh])
        })
    }

    /// For each step from 1 on, all that counts in it as (to, from, weight), in ascending order.
    pub fn by_step(&self) -> impl Iterator<Item = Vec<(usize, usize, i64)>> {
        (1..).scan(Vec::new(), |active: &mut Vec<(u32, Contact)>, step| {
            active.retain(|(_, contact)| contact.last as usize >= step);
            for (meeting, fresh) in self.meetings(step) {
                active.extend(fresh.iter().map(|&contact| (meeting.node, contact)));
            }
            active.sort_by_key(|&(to, contact)| (to, contact.from));
            let arc = |&(to, own): &(u32, Contact)| (to as usize, own.from as usize, own.weight);
            Some(active.iter().map(arc).collect())
        })
    }

    /// For each of so many `nodes`, its shares of the inputs of those whom it meets. A contact counts the less, the
    /// fewer of the `steps` are left after it.
    pub fn shares(&self, nodes: usize, steps: usize) -> Vec<f32> {
        let mut shares = vec![0.0; nodes];
        for step in 1..=steps {
            let left = (steps + 1 - step) as f32 / steps as f32;
            for (meeting, fresh) in self.meetings(step) {
                let total = self.loads[meeting.load as usize].1 as f32;
                for contact in fresh {
                    shares[contact.from as usize] += left * left * contact.weight as f32 / total;
                }
            }
        }
        shares
    }
}

/// Walks through the steps, and knows which nodes must be looked at in each.
pub(crate) struct Calendar<'a> {
    contacts: &'a Contacts,
    now: u32,
    nodes: Vec<Diary>,
    /// The nodes that have changed in this step, and their readers. One may come several times.
    due: Vec<u32>,
}

/// What a node has going on. Contacts that have ended are cleared when they are next come across.
#[derive(Clone, Default)]
struct Diary {
    inputs: Vec<Contact>,
    /// Each with its contact's last step.
    readers: Vec<(u32, u32)>,
    load: u32,
    /// The step in which it was last looked at.
    seen: u32,
}

impl<'a> Calendar<'a> {
    pub fn new(contacts: &'a Contacts, nodes: usize) -> Self {
        Self {
            contacts,
            now: 0,
            nodes: vec![Diary::default(); if contacts.are_brief { 0 } else { nodes }],
            due: Vec::new(),
        }
    }

    /// Passes the steps up to `last` in which no node would be looked at, and returns the step that it is at then.
    #[inline(always)]
    pub fn skip_idle(&mut self, last: usize) -> usize {
        let (ends, now) = (&self.contacts.ends, self.now as usize);
        if self.due.is_empty() && now < last && ends[now + 1] == ends[now] {
            let idle = ends[now + 1..=last].partition_point(|&end| end == ends[now]);
            self.now += idle as u32;
        }
        self.now as usize
    }

    /// Goes to the next step, and lets the caller `visit` each node that may change in it, with its load and inputs.
    #[inline(always)]
    pub fn advance(&mut self, mut visit: impl FnMut(usize, usize, &[Contact])) {
        self.now += 1;
        let now = self.now;
        for (meeting, fresh) in self.contacts.meetings(now as usize) {
            if meeting.is_brief {
                visit(meeting.node as usize, meeting.load as usize, fresh);
                continue;
            }
            for contact in fresh.iter().filter(|contact| contact.last > now) {
                (self.nodes[contact.from as usize].readers).push((meeting.node, contact.last));
            }
            let diary = &mut self.nodes[meeting.node as usize];
            diary.inputs.extend_from_slice(fresh);
            diary.load = meeting.load;
            self.due.push(meeting.node);
        }
        for node in self.due.drain(..) {
            let diary = &mut self.nodes[node as usize];
            if std::mem::replace(&mut diary.seen, now) != now {
                diary.inputs.retain(|contact| contact.last >= now);
                if !diary.inputs.is_empty() {
                    visit(node as usize, diary.load as usize, &diary.inputs);
                }
            }
        }
    }

    /// Notes that `node` has changed in this step, and returns how many read it in the next.
    #[inline(always)]
    pub fn wake(&mut self, node: usize) -> usize {
        let (Some(Diary { readers, .. }), now) = (self.nodes.get_mut(node), self.now) else {
            return 0;
        };
        readers.retain(|&(_, last)| last > now);
        self.due.extend(readers.iter().map(|&(reader, _)| reader));
        self.due.push(node as u32);
        readers.len()
    }
}
