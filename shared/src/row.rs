//! One line of a result.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Named cells in order. A number that is not finite becomes null as it is put in, so no NaN reaches a database.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Row(IndexMap<String, Value>);

impl Row {
    /// An empty row.
    pub fn new() -> Self {
        Self::default()
    }

    /// The row with one more cell, or with a new value in the place of the old one.
    #[must_use]
    pub fn with(mut self, column: &str, value: impl Into<Value>) -> Self {
        self.set(column, value);
        self
    }

    /// Adds or replaces a cell.
    pub fn set(&mut self, column: &str, value: impl Into<Value>) {
        self.0.insert(column.to_owned(), value.into());
    }

    /// Takes a cell out.
    pub fn remove(&mut self, column: &str) -> Option<Value> {
        self.0.shift_remove(column)
    }

    /// The value in `column`: null if there is no such column.
    pub fn get(&self, column: &str) -> &Value {
        self.0.get(column).unwrap_or(&Value::Null)
    }

    /// Whether the row has this column, null or not.
    pub fn has(&self, column: &str) -> bool {
        self.0.contains_key(column)
    }

    /// The number in `column`, if it holds one.
    pub fn real(&self, column: &str) -> Option<f64> {
        self.get(column).as_f64()
    }

    /// The whole number in `column`, if it holds one.
    pub fn count(&self, column: &str) -> Option<usize> {
        self.get(column).as_u64().map(|count| count as usize)
    }

    /// The text in `column`, if it holds text.
    pub fn text(&self, column: &str) -> Option<&str> {
        self.get(column).as_str()
    }

    /// The cells in order.
    pub fn cells(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0
            .iter()
            .map(|(column, value)| (column.as_str(), value))
    }

    /// Adds the cells of `other`, whose values win.
    #[must_use]
    pub fn and(mut self, other: Row) -> Self {
        self.0.extend(other.0);
        self
    }

    /// The row as one JSON object.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("the keys are strings")
    }

    /// Reads a flat JSON object.
    pub fn from_json(json: &str) -> Result<Self, serde_json::Error> {
        let row: Self = serde_json::from_str(json)?;
        if row
            .0
            .values()
            .any(|value| value.is_array() || value.is_object())
        {
            return Err(serde::de::Error::custom("a row must be flat"));
        }
        Ok(row)
    }
}

/// A cost, as a whole number where it is one.
pub fn amount(cost: f64) -> Value {
    let is_whole = cost.fract() == 0.0 && (0.0..1e15).contains(&cost);
    if is_whole {
        (cost as u64).into()
    } else {
        cost.into()
    }
}

/// The targets that a run's set wins, on average if there are many worlds.
pub(crate) fn winnings(results: &Row) -> Option<f64> {
    results.real("won_mean").or(results.real("won"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_every_bit_and_those_that_are_not_finite_become_null() {
        let row = Row::new()
            .with("m", 0.1 + 0.2)
            .with("nan", f64::NAN)
            .with("inf", f64::NEG_INFINITY);
        assert_eq!(
            row.to_json(),
            r#"{"m":0.30000000000000004,"nan":null,"inf":null}"#
        );
        assert_eq!(Row::from_json(&row.to_json()).unwrap(), row);
        assert!(Row::from_json(r#"{"m":[1]}"#).is_err());
    }
}
