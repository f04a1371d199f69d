//! Node names: their storage, their order, and the table that numbers them as a file is read.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};
use unicode_normalization::{UnicodeNormalization, is_nfkc};

use crate::error::{GraphError, excerpt};
use crate::graph::{MAX_NODES, check_size};
use crate::memory;

/// The most bytes in one name.
const MAX_NAME_BYTES: usize = 1000;

/// A list of names in one allocation.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Names {
    text: String,
    ends: Vec<u32>,
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, node: usize) -> &str {
        let start = node.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[node] as usize]
    }

    /// Makes room for `count` more names, of `bytes` in all.
    pub(crate) fn reserve(&mut self, count: usize, bytes: usize) -> Result<(), GraphError> {
        if u32::try_from(self.text.len() + bytes).is_err() {
            return Err(GraphError::new(
                "the names are past the limit of 4 GiB; shorten them",
            ));
        }
        memory::reserve(&mut self.ends, count)?;
        memory::reserve_text(&mut self.text, bytes)
    }

    pub(crate) fn push(&mut self, name: &str) -> Result<(), GraphError> {
        self.reserve(1, name.len())?;
        self.text.push_str(name);
        self.ends.push(self.text.len() as u32);
        Ok(())
    }

    /// Adds a name for each of `numbers`, behind `prefix`.
    pub(crate) fn push_numbers(
        &mut self,
        prefix: &str,
        numbers: Range<usize>,
    ) -> Result<(), GraphError> {
        let longest = prefix.len() + numbers.end.to_string().len();
        self.reserve(numbers.len(), numbers.len() * longest)?;
        numbers
            .into_iter()
            .try_for_each(|number| self.push(&format!("{prefix}{number}")))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len()
    }

    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|node| self.get(node))
    }
}

/// The value of a name that is a whole number as a program prints it: `7`, but not `007` or `+7`.
pub(crate) fn number(name: &str) -> Option<u64> {
    let digits = name.as_bytes();
    if digits.is_empty() || digits.len() > 19 || (digits[0] == b'0' && digits.len() > 1) {
        return None;
    }
    digits.iter().try_fold(0, |value, digit| {
        digit
            .is_ascii_digit()
            .then(|| value * 10 + u64::from(digit - b'0'))
    })
}

/// Sorts numbers by value, and all other names after them by their bytes.
pub(crate) fn key(name: &str) -> (u64, &str) {
    (number(name).unwrap_or(u64::MAX), name)
}

/// What names share that differ only in Unicode form, in their spaces or in how they spell a number.
pub(crate) fn usual_form(name: &str) -> Cow<'_, str> {
    let is_unseen = |c: char| matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}');
    let is_odd = |c: char| c != ' ' && c.is_whitespace() || is_unseen(c);
    let is_usual = name.bytes().all(|byte| byte.is_ascii_graphic())
        || !name.contains(is_odd) && !name.split(' ').any(str::is_empty) && is_nfkc(name);
    if is_usual {
        return usual_number(name).unwrap_or(name.into());
    }
    let seen: String = name.chars().filter(|&c| !is_unseen(c)).nfkc().collect();
    let text = seen.split_whitespace().collect::<Vec<_>>().join(" ");
    let number = usual_number(&text).map(Cow::into_owned);
    number.unwrap_or(text).into()
}

/// The number in `name` without an exponent or needless zeros, and with all its other digits.
fn usual_number(name: &str) -> Option<Cow<'_, str>> {
    let name = name.strip_prefix('+').unwrap_or(name);
    if !name.starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    let (whole, decimals) = name.split_once('.').unwrap_or((name, ""));
    if !(whole.bytes().chain(decimals.bytes())).all(|byte| byte.is_ascii_digit()) {
        let value = name.parse::<f64>().ok();
        let value = value.filter(|value| (1e-20..1e20).contains(value))?;
        return Some(value.to_string().into());
    }
    let start = whole.len() - whole.trim_start_matches('0').len().max(1);
    let end = match decimals.trim_end_matches('0').len() {
        0 => whole.len(),
        kept => whole.len() + 1 + kept,
    };
    Some(name[start..end].into())
}

/// Checks that `name` can stand on a line of its own in a set file.
pub(crate) fn check(name: &str) -> Result<(), GraphError> {
    let fault = if name.len() > MAX_NAME_BYTES {
        format!("is past the limit of {MAX_NAME_BYTES} bytes")
    } else if name.trim().is_empty() {
        "is empty".into()
    } else if name
        .chars()
        .any(|c| (c.is_control() && c != '\t') || c == '\u{feff}')
    {
        "holds a line break or another control character".into()
    } else {
        return Ok(());
    };
    Err(GraphError::new(format!(
        "the node name {} {fault}; rename the node",
        excerpt(name)
    )))
}

/// Numbers names in the order in which they first appear.
#[derive(Default)]
pub(crate) struct NameTable {
    names: Names,
    /// One more than the node of each small number, or 0. Most large files name nodes so, and this spares the hash.
    by_number: Vec<u32>,
    by_text: HashTable<Entry>,
    hasher: DefaultHashBuilder,
}

/// Holds the place of its text, so that a look-up misses the cache once less.
struct Entry {
    start: u32,
    length: u32,
    node: u32,
}

impl Entry {
    fn name<'a>(&self, names: &'a Names) -> &'a str {
        &names.text[self.start as usize..][..self.length as usize]
    }
}

fn small_number(name: &str) -> Option<usize> {
    number(name)
        .filter(|&value| value <= MAX_NODES as u64)
        .map(|value| value as usize)
}

impl NameTable {
    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        match small_number(name) {
            Some(value) => self.by_number.get(value)?.checked_sub(1),
            None => Some(
                self.by_text
                    .find(self.hasher.hash_one(name), |entry| {
                        entry.name(&self.names) == name
                    })?
                    .node,
            ),
        }
    }

    /// Finds each of `names`. In a large table this is the quicker way: each pass waits for memory many times at once.
    pub(crate) fn find_all(&self, names: &Names) -> Vec<Option<u32>> {
        if self.by_text.is_empty() {
            return names.iter().map(|name| self.find(name)).collect();
        }
        let hashes: Vec<_> = names
            .iter()
            .map(|name| self.hasher.hash_one(name))
            .collect();
        let guesses: Vec<_> = hashes
            .into_iter()
            .map(|hash| self.by_text.find(hash, |_| true))
            .collect();
        let guesses: Vec<_> = guesses
            .into_iter()
            .map(|entry| Some((entry?.name(&self.names), entry?.node)))
            .collect();
        let confirm = |(name, guess): (&str, Option<(&str, u32)>)| match guess {
            Some((guessed, node)) if guessed == name => Some(node),
            _ => self.find(name),
        };
        names.iter().zip(guesses).map(confirm).collect()
    }

    /// The node called `name`, which is added if it is new.
    pub(crate) fn node(&mut self, name: &str) -> Result<u32, GraphError> {
        if let Some(node) = self.find(name) {
            return Ok(node);
        }
        check(name)?;
        check_size(self.names.len() + 1, 0)?;
        let entry = Entry {
            start: self.names.text.len() as u32,
            length: name.len() as u32,
            node: self.names.len() as u32,
        };
        let node = entry.node;
        self.names.push(name)?;
        if let Some(value) = small_number(name) {
            memory::lengthen(&mut self.by_number, value + 1, 0)?;
            self.by_number[value] = node + 1;
        } else {
            let rehash = |entry: &Entry| self.hasher.hash_one(entry.name(&self.names));
            if self.by_text.len() == self.by_text.capacity() {
                self.by_text
                    .try_reserve(1, rehash)
                    .map_err(|_| memory::exhausted())?;
                memory::check_slack(self.by_text.allocation_size())?;
            }
            self.by_text
                .insert_unique(self.hasher.hash_one(name), entry, rehash);
        }
        Ok(node)
    }

    /// Adds the `count` numbers from `first`, where they are new.
    pub(crate) fn add_numbers(&mut self, first: usize, count: usize) -> Result<(), GraphError> {
        check_size(count, 0)?;
        (first..first + count).try_for_each(|node| self.node(&node.to_string()).map(drop))
    }

    pub(crate) fn into_names(self) -> Names {
        self.names
    }

    pub(crate) fn names(&self) -> &Names {
        &self.names
    }
}
