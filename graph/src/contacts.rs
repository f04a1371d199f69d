//! The steps in which each arc counts, on top of the merged network.

use crate::arcs::{Links, Schedule, check_weight, decimal};
use crate::error::Result;
use crate::memory;

/// The most steps of a network, and of a window.
pub(crate) const MAX_STEPS: u32 = 1_000_000;

/// `(from, to, weight, first step, last step)`.
pub(crate) type Contact = (u32, u32, f64, u32, u32);

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Contacts {
    pub steps: u32,
    /// In ascending order of arc and step. Two spans of an arc touch only if their weights differ.
    pub list: Vec<Contact>,
}

// No weight is NaN.
impl Eq for Contacts {}

fn key(&(from, to, _, first, last): &Contact) -> (u32, u32, u32, u32) {
    (from, to, first, last)
}

fn reversed(&(from, to, weight, first, last): &Contact) -> Contact {
    (to, from, weight, first, last)
}

fn is_same_arc(one: &Contact, other: &Contact) -> bool {
    (one.0, one.1) == (other.0, other.1)
}

impl Contacts {
    /// Weights that count in the same step add up. Without directions, `a b` repeats `b a`, unless
    /// the whole list is symmetric at every time.
    pub fn merge(links: &Links, schedule: &Schedule) -> Result<Self> {
        let mut listed = Vec::new();
        memory::reserve(&mut listed, schedule.spans.len())?;
        listed.extend(schedule.spans.iter().map(|&(link, first, last)| {
            let (from, to) = links.ends[link as usize];
            let weights = links.weights.as_ref();
            let weight = weights.map_or(1.0, |weights| weights[link as usize]);
            (from, to, weight, first, last)
        }));
        let (steps, weighted) = (schedule.steps, links.weights.is_some());
        if links.directed || weighted && schedule.has_mirrored_times {
            let list = disjoint(&mut listed, weighted)?;
            let has_mirror = |contact: &Contact| {
                let mirror = reversed(contact);
                list.binary_search_by_key(&key(&mirror), key)
                    .is_ok_and(|place| list[place] == mirror)
            };
            if links.directed || list.iter().all(has_mirror) {
                return Ok(Self { steps, list });
            }
        }
        for contact in listed.iter_mut().filter(|contact| contact.0 > contact.1) {
            *contact = reversed(contact);
        }
        let list = both_ways(disjoint(&mut listed, weighted)?)?;
        Ok(Self { steps, list })
    }

    /// Appends the contacts, each undirected one once, and then their length and the steps.
    pub fn encode(&self, directed: bool, weighted: bool, bytes: &mut Vec<u8>) {
        let mut count = 0u64;
        for &(from, to, weight, first, last) in &self.list {
            if directed || from < to {
                bytes.extend([from, to, first, last].map(u32::to_le_bytes).as_flattened());
                bytes.extend(weighted.then(|| weight.to_le_bytes()).into_iter().flatten());
                count += 1;
            }
        }
        bytes.extend((count * record_size(weighted) as u64).to_le_bytes());
        bytes.extend(self.steps.to_le_bytes());
    }

    /// Divides `bytes` into what came before [`encode`](Self::encode), the records and the steps.
    pub fn split(bytes: &[u8]) -> Option<(&[u8], &[u8], u32)> {
        let (rest, steps) = bytes.split_last_chunk()?;
        let (rest, length) = rest.split_last_chunk()?;
        let length = usize::try_from(u64::from_le_bytes(*length)).ok()?;
        let (before, records) = rest.split_at(rest.len().checked_sub(length)?);
        Some((before, records, u32::from_le_bytes(*steps)))
    }

    /// Reads the records of exactly these `arcs`, and refuses all other bytes.
    pub fn decode(
        records: &[u8],
        steps: u32,
        (directed, weighted): (bool, bool),
        arcs: impl Iterator<Item = (u32, u32)>,
    ) -> Option<Self> {
        let contact = |record: &[u8]| {
            let (words, weight) = record.split_at_checked(16)?;
            let word = |at: usize| u32::from_le_bytes(words.as_chunks().0[at]);
            let [from, to, first, last] = [0, 1, 2, 3].map(word);
            let weight = match weighted {
                true => f64::from_le_bytes(weight.try_into().ok()?),
                false => 1.0,
            };
            let is_sound = (directed || from < to)
                && (weight > 0.0 && weight.is_finite())
                && (1..=last).contains(&first)
                && last < 2 * MAX_STEPS;
            is_sound.then_some((from, to, weight, first, last))
        };
        let records = records.chunks(record_size(weighted));
        let list: Vec<Contact> = records.map(contact).collect::<Option<_>>()?;
        let is_canonical = list.is_sorted_by(|one, next| match is_same_arc(one, next) {
            true => one.4 + u32::from(one.2 == next.2) < next.3,
            false => key(one) < key(next),
        });
        let list = if directed {
            list
        } else {
            both_ways(list).ok()?
        };
        let met = list.chunk_by(is_same_arc).map(|arc| (arc[0].0, arc[0].1));
        (is_canonical && (1..=MAX_STEPS).contains(&steps) && met.eq(arcs))
            .then_some(Self { steps, list })
    }
}

fn record_size(weighted: bool) -> usize {
    if weighted { 24 } else { 16 }
}

fn both_ways(mut list: Vec<Contact>) -> Result<Vec<Contact>> {
    let count = list.len();
    memory::reserve(&mut list, count)?;
    list.extend_from_within(..);
    for contact in &mut list[count..] {
        *contact = reversed(contact);
    }
    list.sort_unstable_by_key(key);
    Ok(list)
}

/// The contacts of `listed` in order, with one weight for each arc and step.
fn disjoint(listed: &mut [Contact], weighted: bool) -> Result<Vec<Contact>> {
    listed.sort_unstable_by_key(|contact| (key(contact), contact.2.to_bits()));
    let mut list: Vec<Contact> = Vec::new();
    let mut append = |next: Contact| match list.last_mut() {
        Some(last) if is_same_arc(last, &next) && last.2 == next.2 && next.3 <= last.4 + 1 => {
            last.4 = last.4.max(next.4);
            Ok(())
        }
        _ => memory::push(&mut list, next),
    };
    for arc in listed.chunk_by(is_same_arc) {
        if !weighted || arc.is_sorted_by(|one, next| one.4 < next.3) {
            arc.iter().try_for_each(|&contact| append(contact))?;
            continue;
        }
        memory::check(64 * arc.len())?;
        let changes = |(place, contact): (usize, &Contact)| {
            [(contact.3, place, true), (contact.4 + 1, place, false)]
        };
        let mut changes: Vec<_> = arc.iter().enumerate().flat_map(changes).collect();
        changes.sort_unstable();
        let mut sum = Sum::of(arc);
        for (&(step, place, counts), &(next, ..)) in changes.iter().zip(&changes[1..]) {
            sum.set(place, counts.then_some(arc[place].2));
            if let Some(weight) = (step < next).then(|| sum.total()).filter(|&sum| sum > 0.0) {
                check_weight(weight)?;
                append((arc[0].0, arc[0].1, weight, step, next - 1))?;
            }
        }
    }
    Ok(list)
}

/// A sum whose terms come and go, and leave no rounding error behind.
enum Sum {
    /// The terms as multiples of a power of ten.
    Decimal {
        terms: Vec<u128>,
        exponent: i32,
        total: u128,
    },
    /// A binary tree of partial sums, for terms that span more than 38 digits.
    Tree(Vec<f64>),
}

impl Sum {
    fn of(arc: &[Contact]) -> Self {
        Self::decimal(arc).unwrap_or_else(|| Self::Tree(vec![0.0; 2 * arc.len()]))
    }

    fn decimal(arc: &[Contact]) -> Option<Self> {
        let decimals = arc.iter().map(|contact| decimal(contact.2));
        let decimals: Vec<_> = decimals.collect::<Option<_>>()?;
        let exponent = decimals.iter().map(|&(_, exponent)| exponent).min()?;
        let scaled = |&(digits, own): &(u128, i32)| {
            digits.checked_mul(10u128.checked_pow(own.abs_diff(exponent))?)
        };
        let terms: Vec<_> = decimals.iter().map(scaled).collect::<Option<_>>()?;
        terms.iter().copied().try_fold(0, u128::checked_add)?;
        Some(Self::Decimal {
            terms,
            exponent,
            total: 0,
        })
    }

    /// Lets the term at `place` count with its `weight`, or no longer.
    fn set(&mut self, place: usize, weight: Option<f64>) {
        match self {
            Self::Decimal { terms, total, .. } if weight.is_some() => *total += terms[place],
            Self::Decimal { terms, total, .. } => *total -= terms[place],
            Self::Tree(sums) => {
                let mut at = sums.len() / 2 + place;
                sums[at] = weight.unwrap_or(0.0);
                while at > 1 {
                    at /= 2;
                    sums[at] = sums[2 * at] + sums[2 * at + 1];
                }
            }
        }
    }

    fn total(&self) -> f64 {
        match self {
            // Both numbers are exact, so their quotient is the nearest to the decimal.
            &Self::Decimal {
                total,
                exponent: exponent @ -15..=0,
                ..
            } if total < 1 << f64::MANTISSA_DIGITS => {
                total as f64 / 10u64.pow(exponent.unsigned_abs()) as f64
            }
            Self::Decimal {
                total, exponent, ..
            } => format!("{total}e{exponent}").parse().unwrap_or(f64::NAN),
            Self::Tree(sums) => sums[1],
        }
    }
}
