//! The values of one axis of a grid: `4`, `1,2,5`, `3..12`, `-1..5:0.25`, or a list of such.

use std::collections::HashSet;

use serde_json::Value;
use takeover_cavity::Rule;

use crate::parameter::{Domain, is_infinity};
use crate::{Invalid, Parameter};

/// The most points in the grids of one sweep.
pub(crate) const MAX_JOBS: usize = 2_000_000;

/// Reads an axis. Its values are canonical and distinct, in the order given.
pub(crate) fn axis(parameter: &Parameter, text: &str) -> Result<Vec<Value>, Invalid> {
    let refuse = |item: &str, why: String| Invalid(format!("{} {item}: {why}", parameter.flag()));
    let numeric = parameter.domain.is_numeric();
    // Numbers pasted from a paper have a typographic minus.
    let text = text.replace('−', "-");
    let mut values = Vec::new();
    for item in text.split(',').map(str::trim) {
        // A Poisson law takes a range for its mean.
        let is_poisson = |(law, _): &(&str, &str)| law.eq_ignore_ascii_case("poisson");
        let means = item
            .split_once(':')
            .filter(is_poisson)
            .filter(|_| matches!(parameter.domain, Domain::Law));
        if !((numeric || means.is_some()) && item.contains("..")) {
            let has_words = matches!(parameter.domain, Domain::Seconds | Domain::Transmission);
            let is_garbled = numeric && !has_words && item.parse::<f64>().is_err();
            let hint = if parameter.name == "p" && is_infinity(item) {
                "; of the studies, only search takes -p inf"
            } else if is_garbled {
                "; write a range as 3..6, a list as 3,4 and a power as 1e4"
            } else {
                ""
            };
            values.push(
                parameter
                    .parse(item)
                    .map_err(|why| Invalid(format!("{why}{hint}")))?,
            );
            continue;
        }
        let range = Range::parse(means.map_or(item, |(_, means)| means));
        let range = range.map_err(|why| refuse(item, why))?;
        let at = |index| match means {
            Some(_) => format!("poisson:{}", range.at(index)).into(),
            None => range.at(index),
        };
        if range.len.saturating_add(values.len() as i128) > MAX_JOBS as i128 {
            return Err(refuse(
                item,
                format!("more values than the limit of {MAX_JOBS} jobs; split the sweep"),
            ));
        }
        // An end that is out of bounds is found before a million values are made.
        parameter.canonical(&at(range.len - 1))?;
        for index in 0..range.len {
            values.push(parameter.canonical(&at(index))?);
        }
    }
    if text.contains(',') {
        let mut seen = HashSet::new();
        values.retain(|value| seen.insert(value.clone()));
    } else {
        values.dedup();
    }
    Ok(values)
}

/// The axis of `--rule all`: every table of each of the `degrees`.
pub(crate) fn all_rules(degrees: Option<Vec<Value>>) -> Result<Vec<Value>, Invalid> {
    let degrees = degrees.ok_or(Invalid(
        "--rule all means every rule of a degree; give -d".into(),
    ))?;
    let degrees: Vec<_> = degrees.iter().filter_map(Value::as_u64).collect();
    // A table has one of four signs for each count of +1 neighbours.
    let count: f64 = degrees.iter().map(|&d| 4f64.powf(d as f64 + 1.0)).sum();
    if count > MAX_JOBS as f64 {
        return Err(Invalid(format!(
            "--rule all gives 4^(d + 1) rules, past the limit of {MAX_JOBS} jobs; use a smaller -d"
        )));
    }
    let rules = degrees.into_iter().flat_map(|d| Rule::tables(d as usize));
    Ok(rules.map(|rule| rule.to_string().into()).collect())
}

/// An inclusive range in exact decimal arithmetic, so that the third point of `0.1..1:0.1` is the `0.3` a user types.
struct Range {
    first: i128,
    step: i128,
    len: i128,
    /// The numbers above count units of 10^`exponent`.
    exponent: i32,
}

impl Range {
    fn parse(text: &str) -> Result<Self, String> {
        let (ends, step_text) = text.split_once(':').unwrap_or((text, "1"));
        let (from, to) = ends
            .split_once("..")
            .ok_or("write a range as FROM..TO or FROM..TO:STEP")?;
        if to.starts_with('.') {
            return Err("write a range with two dots, and a zero before a decimal point".into());
        }
        let read = |number: &str| {
            decimal(number.trim()).ok_or(format!(
                "{number:?} is not a number; write FROM..TO or FROM..TO:STEP"
            ))
        };
        let numbers = [read(from)?, read(to)?, read(step_text)?];
        let exponent = numbers
            .iter()
            .map(|&(_, exponent)| exponent)
            .fold(0, i32::min);
        let [Some(first), Some(last), Some(step)] = numbers.map(|(digits, own)| {
            let scaled = 10i128
                .checked_pow(own.abs_diff(exponent))?
                .checked_mul(digits)?;
            (scaled.abs() < 10i128.pow(30)).then_some(scaled)
        }) else {
            return Err("a range may span 30 digits at most; list the values".into());
        };
        if step <= 0 {
            return Err("the step must be above zero, as in 1..5:0.25".into());
        }
        if last < first {
            return Err(format!("the range runs backward; try {to}..{from}"));
        }
        if last > first && step > last - first {
            return Err(format!(
                "a step of {step_text} passes the end at once; write FROM..TO:STEP with a smaller step"
            ));
        }
        Ok(Self {
            first,
            step,
            len: (last - first) / step + 1,
            exponent,
        })
    }

    fn at(&self, index: i128) -> Value {
        let digits = self.first + index * self.step;
        match u64::try_from(digits) {
            Ok(count) if self.exponent == 0 => count.into(),
            _ => format!("{digits}e{}", self.exponent)
                .parse::<f64>()
                .map_or(Value::Null, Value::from),
        }
    }
}

/// A decimal number as its digits and its power of ten.
fn decimal(text: &str) -> Option<(i128, i32)> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let digits = format!("{whole}{fraction}").parse::<i64>().ok()?;
    Some((
        digits.into(),
        i32::from(exponent.parse::<i16>().ok()?) - i32::try_from(fraction.len()).ok()?,
    ))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;
    use crate::parameter::{D, DEGREES, Fallback, RULE};

    const LAMBDA: Parameter = Parameter {
        name: "lambda",
        help: "",
        domain: Domain::ANY_REAL,
        default: Fallback::Required,
    };

    fn read(parameter: &Parameter, text: &str) -> Value {
        axis(parameter, text).unwrap().into()
    }

    #[test]
    fn lists_and_ranges_mix_and_repeats_count_once() {
        assert_eq!(
            read(&D, "7, 3..5,4,1e1,6..11:4"),
            json!([7, 3, 4, 5, 10, 6])
        );
        assert_eq!(
            read(&LAMBDA, "−1..-0:0.5,0.50,.5"),
            json!([-1.0, -0.5, 0.0, 0.5])
        );
        assert_eq!(
            read(&RULE, "Majority,threshold:2"),
            json!(["majority", "threshold:2"])
        );
        assert_eq!(
            read(&DEGREES, "Poisson:1..2:0.5,poisson:2.0,4=.5/3=.5"),
            json!(["poisson:1", "poisson:1.5", "poisson:2", "3=0.5/4=0.5"])
        );
        assert_eq!(axis(&LAMBDA, "-1..5:0.25").unwrap().len(), 25);
    }

    #[test]
    fn a_bad_axis_is_refused_with_its_cause() {
        let cases = [
            (&D, "5..3", "try 3..5"),
            (&D, "3..5:0", "above zero"),
            (&D, "3..5:-1", "above zero"),
            (&D, "3..4:0.5", "whole number"),
            (&D, "3,", "whole number"),
            (&D, "3..", "not a number"),
            (&LAMBDA, "1...5", "two dots"),
            (&LAMBDA, "NaN", "finite"),
            (&LAMBDA, "1e999", "finite"),
            (&LAMBDA, "0..inf", "not a number"),
            (&LAMBDA, "0..1:1e-9", "limit"),
            (&LAMBDA, "0..1e300", "30 digits"),
        ];
        for (parameter, text, cause) in cases {
            let message = axis(parameter, text).unwrap_err().0;
            assert!(
                message.contains(cause) && message.contains(&parameter.flag()),
                "{text}: {message}"
            );
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_point_of_a_range_is_the_number_as_typed(first in -3000..3000i32, step in 1..500i32, len in 1..20i32) {
            let typed = |thousandths: i32| format!("{:.3}", f64::from(thousandths) / 1000.0);
            let list: Vec<_> = (0..len).map(|index| typed(first + index * step)).collect();
            let range = format!("{}..{}:{}", list[0], list[list.len() - 1], typed(step));
            prop_assert_eq!(read(&LAMBDA, &range), read(&LAMBDA, &list.join(",")));
        }

        #[test]
        fn no_text_panics(text in "[-+0-9.:,eE]{0,12}") {
            let _ = axis(&D, &text);
        }
    }
}
