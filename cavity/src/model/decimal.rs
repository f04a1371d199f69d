//! Decimal numbers, kept exactly, so that 30% of 10 is 3 and 0.1 + 0.2 is within a budget of 0.3.

use std::fmt;

/// The most digits in a sum of weights or of costs. It leaves room in an `i64` for a few such sums.
const SUM_DIGITS: i32 = 17;

/// A number with fewer digits is meant exactly as it is written.
const PRINTED_DIGITS: u32 = 5;

/// One with fewer was not cut short, though it may be all that a single float prints: 0.59799 for 119/199.
const ROUNDED_DIGITS: u32 = 6;

/// One with more is a float's rounded result, of which nobody means the last digits.
const MEANT_DIGITS: u32 = 12;

/// The number `digits · 10^exponent`, with no zero at the end of `digits`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Decimal {
    digits: u64,
    exponent: i32,
}

impl Decimal {
    fn new(mut digits: u64, mut exponent: i32) -> Self {
        if digits == 0 {
            return Self::default();
        }
        while digits.is_multiple_of(10) {
            digits /= 10;
            exponent += 1;
        }
        Self { digits, exponent }
    }

    /// Reads `12`, `0.4` or `2.5e-3`. Digits past the nineteenth are dropped.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.strip_prefix('+').unwrap_or(text);
        let (mantissa, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let power = power
            .parse::<i32>()
            .ok()
            .filter(|power| (-400..=400).contains(power))?;
        if !(1..=400).contains(&(whole.len() + fraction.len())) {
            return None;
        }
        let mut exponent = power - fraction.len() as i32;
        let (mut digits, mut is_full) = (0u64, false);
        for digit in whole.chars().chain(fraction.chars()) {
            let digit = u64::from(digit.to_digit(10)?);
            match digits
                .checked_mul(10)
                .and_then(|tens| tens.checked_add(digit))
            {
                Some(longer) if !is_full => digits = longer,
                _ => (exponent, is_full) = (exponent + 1, true),
            }
        }
        Some(Self::new(digits, exponent))
    }

    /// The shortest decimal that reads back as `value`, which must be finite and not negative.
    pub fn of(value: f64) -> Self {
        if value.fract() == 0.0 && value < 1e15 {
            return Self::new(value as u64, 0);
        }
        Self::parse(&format!("{value:e}")).expect("a finite number that is not negative")
    }

    /// The nearest float.
    pub fn real(self) -> f64 {
        format!("{}e{}", self.digits, self.exponent)
            .parse()
            .expect("a number")
    }

    fn length(self) -> u32 {
        self.digits.checked_ilog10().map_or(0, |log| log + 1)
    }

    /// The fraction that this number is a rounding of, if it is one: 2/3 for 0.666667, and 3/10 for 0.1·3.
    ///
    /// It is the simplest within the error of the last digit, and of the float that the digits came from. One that is
    /// not much simpler than chance would have it does not count.
    pub fn rounded_from(self) -> Option<(u64, u64)> {
        let real = self.real();
        if self.length() < PRINTED_DIGITS || self.exponent >= 0 || real > 1e9 {
            return None;
        }
        let single = real as f32;
        let is_single =
            f64::from(single) == real || Self::parse(&format!("{single:e}")) == Some(self);
        let of_float = real
            * if is_single {
                f64::from(f32::EPSILON) / 2.0
            } else {
                16.0 * f64::EPSILON
            };
        let of_digit = match self.length() {
            // Printing moves a float by at most as much again.
            ..ROUNDED_DIGITS => of_float,
            _ => 0.5 * 10f64.powi(self.exponent),
        };
        let error = of_float + of_digit;
        // The convergents of its continued fraction, each after the one before.
        let (mut rest, mut last, mut before) = (real, (1.0, 0.0), (0.0, 1.0));
        loop {
            let next = (
                rest.floor() * last.0 + before.0,
                rest.floor() * last.1 + before.1,
            );
            if !(next.1 <= 1e6 && next.1 * next.1 * error <= 0.25) {
                return None;
            }
            if (next.0 / next.1 - real).abs() <= error {
                return Some((next.0 as u64, next.1 as u64));
            }
            (rest, last, before) = (1.0 / rest.fract(), next, last);
        }
    }

    /// The value of a fraction, if its decimals end.
    pub fn of_fraction((top, bottom): (u64, u64)) -> Option<Self> {
        (0..=19).find_map(|places| {
            let scaled = u128::from(top) * 10u128.pow(places);
            let digits = u64::try_from(scaled / u128::from(bottom)).ok()?;
            (scaled % u128::from(bottom) == 0).then(|| Self::new(digits, -(places as i32)))
        })
    }

    pub fn is_zero(self) -> bool {
        self.digits == 0
    }

    pub fn is_one(self) -> bool {
        self == Self::new(1, 0)
    }

    pub fn is_below_one(self) -> bool {
        self.floor() == 0
    }

    /// This number times `10^places`.
    pub fn shifted(self, places: i32) -> Self {
        Self::new(self.digits, self.exponent + places)
    }

    /// Rounded down, or `i64::MAX` if that is less.
    pub fn floor(self) -> i64 {
        self.times(1, |product, divisor| product / divisor)
    }

    /// This number times `whole`, rounded up, or `i64::MAX` if that is less.
    pub fn times_up(self, whole: i64) -> i64 {
        self.times(whole, u128::div_ceil)
    }

    fn times(self, whole: i64, divide: fn(u128, u128) -> u128) -> i64 {
        let product = u128::from(self.digits) * whole as u128;
        let power = 10u128.saturating_pow(self.exponent.unsigned_abs());
        let result = match self.exponent {
            0.. => product.saturating_mul(power),
            _ => divide(product, power),
        };
        i64::try_from(result).unwrap_or(i64::MAX)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let places = self.exponent.unsigned_abs() as usize;
        if self.exponent >= 0 {
            return write!(f, "{}{}", self.digits, "0".repeat(places));
        }
        let digits = format!("{:0>width$}", self.digits, width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        write!(f, "{whole}.{fraction}")
    }
}

/// A fraction of at most 1 times `whole`, rounded up.
pub(crate) fn share_of((top, bottom): (u64, u64), whole: i64) -> i64 {
    (u128::from(top) * whole as u128).div_ceil(bottom.into()) as i64
}

/// A unit of `10^−places`, in which weights or costs are whole numbers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Unit {
    places: i32,
}

impl Unit {
    /// The largest unit, up to 1, in which all `values` are whole. It is larger than that only
    /// where their `largest_sum` would otherwise have more than 17 digits.
    pub fn common(values: impl Iterator<Item = f64>, largest_sum: f64) -> Self {
        let room = SUM_DIGITS - largest_sum.max(1e-300).log10().ceil() as i32;
        let mut places = 0;
        for value in values {
            places = places.max(-Decimal::of(value).exponent);
            if places >= room {
                break;
            }
        }
        Self {
            places: places.min(room),
        }
    }

    /// Whether it keeps what is meant by these `values`. It may cut the last digits of floats, and round up a few
    /// values that are tiny beside those.
    pub fn suits(self, values: impl Iterator<Item = f64>) -> bool {
        let is_cut = |&value: &f64| -Decimal::of(value).exponent > self.places && value > 0.0;
        let mut cut = Vec::from_iter(values.filter(is_cut));
        let Some(middle) = cut.len().checked_sub(1).map(|last| last / 2) else {
            return true;
        };
        let typical = *cut.select_nth_unstable_by(middle, f64::total_cmp).1;
        let long = cut
            .iter()
            .filter(|&&value| Decimal::of(value).length() > MEANT_DIGITS);
        2 * long.count() > cut.len() && self.real(1) <= 1e-6 * typical
    }

    /// `value` in this unit. One that is too fine for it is rounded up, and so stays positive.
    pub fn up(self, value: Decimal) -> i64 {
        value.shifted(self.places).times_up(1)
    }

    /// The most units that do not exceed `value`.
    pub fn down(self, value: Decimal) -> i64 {
        value.shifted(self.places).floor()
    }

    /// The number nearest to so many units.
    pub fn real(self, units: i64) -> f64 {
        match self.places {
            0 => units as f64,
            places => format!("{units}e{}", -places).parse().expect("a number"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_are_exact_where_floats_are_not() {
        for percent in 1..=100 {
            for whole in 0..300 {
                let share = Decimal::of(percent as f64 / 100.0);
                assert_eq!(share.times_up(whole), (percent * whole + 99) / 100);
            }
        }
    }

    #[test]
    fn a_rounded_fraction_is_found_again_and_nothing_else_is() {
        for (top, bottom) in
            (2..300u64).flat_map(|bottom| (1..bottom).map(move |top| (top, bottom)))
        {
            let (double, single) = (top as f64 / bottom as f64, top as f32 / bottom as f32);
            let floats = [double, top as f64 * (1.0 / bottom as f64), single.into()]
                .map(|real| real.to_string());
            for text in floats.into_iter().chain([
                single.to_string(),
                format!("{double:.14e}"),
                format!("{double:.8e}"),
            ]) {
                let share = Decimal::parse(&text).unwrap();
                let needed = share.rounded_from().map(|(a, b)| (a * bottom).div_ceil(b));
                assert_eq!(
                    needed.unwrap_or(share.times_up(bottom as i64) as u64),
                    top,
                    "{text}"
                );
            }
        }
        for text in [
            "0.667",
            "0.66667",
            "0.500001",
            "0.5000001",
            "0.50000001",
            "0.500000000001",
            "0.7320508075688772",
        ] {
            assert_eq!(Decimal::parse(text).unwrap().rounded_from(), None, "{text}");
        }
    }

    #[test]
    fn numbers_read_back_in_their_shortest_form() {
        let cases = [
            ("0.40", "0.4"),
            ("1200", "1200"),
            ("2.5e-3", "0.0025"),
            (".5", "0.5"),
            ("0.0", "0"),
        ];
        for (text, shown) in cases {
            assert_eq!(Decimal::parse(text).unwrap().to_string(), shown);
        }
        for wrong in ["", ".", "-1", "1.2.3", "1e", "1e999", "NaN", "٣"] {
            assert_eq!(Decimal::parse(wrong), None, "{wrong}");
        }
    }

    #[test]
    fn a_common_unit_makes_sums_exact_and_keeps_them_in_range() {
        let unit = Unit::common([0.1, 0.2, 3.0].into_iter(), 3.3);
        let sum = unit.up(Decimal::of(0.1)) + unit.up(Decimal::of(0.2));
        assert_eq!((sum, unit.real(sum)), (unit.down(Decimal::of(0.3)), 0.3));

        let unit = Unit::common([1e-200, 1e200].into_iter(), 1e200);
        assert_eq!(unit.up(Decimal::of(1e-200)), 1);
        assert_eq!(unit.real(unit.up(Decimal::of(1e200))), 1e200);
    }
}
