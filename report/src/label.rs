//! Short texts with symbols in them, and the escaping that keeps users' text as text.

use std::ops::Add;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Face {
    Upright,
    Italic,
    Subscript,
}

/// A text that can be set in SVG, in HTML or plainly.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Label(Vec<(Face, String)>);

/// A label of ours, in which `$m$` is italic and `{RS}` a subscript. A user's text goes through [`plain`].
pub(crate) fn math(text: impl AsRef<str>) -> Label {
    let mut spans = Vec::new();
    for (index, part) in text.as_ref().split('$').enumerate() {
        let face = if index % 2 == 1 {
            Face::Italic
        } else {
            Face::Upright
        };
        let faces = [face, Face::Subscript].into_iter().cycle();
        spans.extend(
            faces
                .zip(part.split(['{', '}']))
                .filter(|(_, text)| !text.is_empty())
                .map(|(face, text)| (face, text.into())),
        );
    }
    Label(spans)
}

/// A label that is exactly `text`.
pub(crate) fn plain(text: impl Into<String>) -> Label {
    Label(vec![(Face::Upright, text.into())])
}

impl Add for Label {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }
}

impl Label {
    pub fn text(&self) -> String {
        self.0
            .iter()
            .map(|(face, text)| {
                if *face == Face::Subscript {
                    format!("_{text}")
                } else {
                    text.clone()
                }
            })
            .collect()
    }

    pub fn html(&self) -> String {
        let span = |(face, text): &(Face, String)| match face {
            Face::Upright => escape(text),
            Face::Italic => format!("<i>{}</i>", escape(text)),
            Face::Subscript => format!("<sub>{}</sub>", escape(text)),
        };
        self.0.iter().map(span).collect()
    }

    /// The content of a `<text>`. Subscripts move by `dy`, and have a size of their own, since not every program knows
    /// `baseline-shift` or a size in percent.
    pub fn svg(&self) -> String {
        let mut lowered = false;
        let span = |(face, text): &(Face, String)| {
            let shift = match (
                std::mem::replace(&mut lowered, *face == Face::Subscript),
                lowered,
            ) {
                (false, true) => r#" dy="4""#,
                (true, false) => r#" dy="-4""#,
                _ => "",
            };
            let style = match face {
                Face::Upright => "",
                Face::Italic => r#" font-style="italic""#,
                Face::Subscript => r#" font-size="11""#,
            };
            format!("<tspan{shift}{style}>{}</tspan>", escape(text))
        };
        self.0.iter().map(span).collect()
    }

    pub fn has_spans(&self) -> bool {
        self.0.len() > 1
    }

    /// About how wide it is, in units of the font's size.
    pub fn width(&self) -> f64 {
        let each = |face| if face == Face::Subscript { 0.5 } else { 0.55 };
        self.0
            .iter()
            .map(|(face, text)| each(*face) * text.chars().count() as f64)
            .sum()
    }
}

/// `text` as the content of an element or a quoted attribute, in HTML or XML.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' | '<' | '>' | '"' | '\'' => escaped += &format!("&#{};", u32::from(letter)),
            // XML has no way to write these.
            '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ if letter.is_control() => escaped.push(' '),
            _ => escaped.push(letter),
        }
    }
    escaped
}

/// `value` with a true minus sign, which it lacks if it rounds to zero.
pub(crate) fn decimal(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    if value < 0.0 && digits.contains(|digit| ('1'..='9').contains(&digit)) {
        format!("−{digits}")
    } else {
        digits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_our_own_text_is_markup() {
        let label = math("$m$*{RS} of ") + plain("<b>$x${y}");
        assert_eq!(label.html(), "<i>m</i>*<sub>RS</sub> of &#60;b&#62;$x${y}");
        assert_eq!(label.text(), "m*_RS of <b>$x${y}");
        assert_eq!([decimal(-0.25, 2), decimal(-0.001, 2)], ["−0.25", "0.00"]);
    }
}
