//! A value for each node.

use std::sync::Arc;

/// It is stored once if all have the same.
#[derive(Debug, Clone)]
pub(super) enum PerNode<T> {
    Same(T),
    Each(Arc<[T]>),
}

impl<T: Copy + PartialEq> PerNode<T> {
    pub fn new(values: impl Iterator<Item = T> + Clone, default: T) -> Self {
        let first = values.clone().next().unwrap_or(default);
        if values.clone().all(|value| value == first) {
            Self::Same(first)
        } else {
            Self::Each(values.collect())
        }
    }

    #[inline(always)]
    pub fn get(&self, node: usize) -> T {
        match self {
            Self::Same(value) => *value,
            Self::Each(values) => values[node],
        }
    }

    pub fn all(&self, holds: impl Fn(T) -> bool) -> bool {
        match self {
            Self::Same(value) => holds(*value),
            Self::Each(values) => values.iter().all(|&value| holds(value)),
        }
    }

    pub fn is(&self, value: T) -> bool {
        matches!(self, Self::Same(same) if *same == value)
    }
}
