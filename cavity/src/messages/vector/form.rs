//! The forms in which a network keeps its messages. Each is a type, so that the others cost it no time.

use crate::messages::shape::Shape;

/// The fewest words in any message.
const SHORT: usize = 4;

/// The fewest words in a long one. No code is made for shorter messages of such a form.
const LONG: usize = 16;

pub(crate) trait Form: Send + Sync + 'static {
    /// Promises messages of [`LONG`] words or more.
    const IS_LONG: bool = true;

    /// Whether each word holds [two weights](super::packing).
    const IS_PACKED: bool = false;

    /// Promises two tables.
    const IS_SPLIT: bool = false;

    /// The words of a stored message.
    fn words(shape: &Shape) -> usize {
        shape.len() >> u32::from(Self::IS_PACKED)
    }

    /// Whether messages of this shape keep the promises.
    fn suits(shape: &Shape) -> bool {
        let fewest = if Self::IS_LONG { LONG } else { SHORT };
        Self::words(shape) >= fewest && (shape.is_split() || !Self::IS_SPLIT)
    }
}

/// Any message, with a word for each weight.
pub(crate) struct Plain;

impl Form for Plain {
    const IS_LONG: bool = false;
}

pub(crate) struct Long;

impl Form for Long {}

pub(crate) struct Packed;

impl Form for Packed {
    const IS_LONG: bool = false;
    const IS_PACKED: bool = true;
}

pub(crate) struct Split;

impl Form for Split {
    const IS_SPLIT: bool = true;
}
