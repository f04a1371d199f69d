//! The few SVG shapes that figures are made of. They use attributes and no style sheet, as drawing programs prefer.

use crate::label::{Label, escape};

/// Okabe and Ito's colours, which colour-blind readers can tell apart, less the yellow.
pub(crate) const COLOURS: [&str; 8] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#888888",
];

pub(crate) const INK: &str = "#222222";

pub(crate) const FONT_SIZE: f64 = 15.0;

pub(crate) const TAG_HEIGHT: f64 = 14.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Marker {
    Circle,
    Square,
    Triangle,
    Diamond,
    Wedge,
    Cross,
    Plus,
    Bar,
}

impl Marker {
    /// So that no series is told by its colour alone.
    pub const ALL: [Self; 8] = [
        Self::Circle,
        Self::Square,
        Self::Triangle,
        Self::Diamond,
        Self::Wedge,
        Self::Cross,
        Self::Plus,
        Self::Bar,
    ];

    /// Its outline, from its centre.
    fn path(self) -> &'static str {
        match self {
            Self::Circle => "m-3.8 0a3.8 3.8 0 1 0 7.6 0a3.8 3.8 0 1 0-7.6 0z",
            Self::Square => "m-3.4-3.4h6.8v6.8h-6.8z",
            Self::Triangle => "m0-4.8l4.3 7.5h-8.6z",
            Self::Diamond => "m0-4.8l4.4 4.8l-4.4 4.8l-4.4-4.8z",
            Self::Wedge => "m0 4.8l4.3-7.5h-8.6z",
            Self::Cross => "m-3.8-3.8l7.6 7.6m0-7.6l-7.6 7.6",
            Self::Plus => "m-5 0h10m-5-5v10",
            Self::Bar => "m-6 0h12",
        }
    }
}

/// Some programs anchor each span of a text alone. So one of several spans gets a shift, and is set from its start.
fn anchored<'a>(label: &Label, anchor: &'a str) -> (f64, &'a str) {
    match anchor {
        "middle" if label.has_spans() => (-0.5 * FONT_SIZE * label.width(), "start"),
        "end" if label.has_spans() => (-FONT_SIZE * label.width(), "start"),
        _ => (0.0, anchor),
    }
}

#[derive(Default)]
pub(crate) struct Canvas(String);

impl Canvas {
    /// Draws `path`, in SVG's own notation.
    pub fn stroke(&mut self, path: &str, colour: &str, width: f64, dashes: &str) {
        let dashes = if dashes.is_empty() {
            String::new()
        } else {
            format!(r#" stroke-dasharray="{dashes}""#)
        };
        self.0 += &format!(
            r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round"{dashes}/>"#
        );
    }

    /// Tints the inside of `path`, so that what lies beneath still shows.
    pub fn shade(&mut self, path: &str, colour: &str) {
        self.0 += &format!(r#"<path d="{path}" fill="{colour}" fill-opacity="0.16"/>"#);
    }

    pub fn marker(&mut self, marker: Marker, (x, y): (f64, f64), colour: &str, hollow: bool) {
        let (path, fill) = (marker.path(), if hollow { "#ffffff" } else { colour });
        self.0 += &format!(
            r#"<path d="M{x:.1} {y:.1}{path}" fill="{fill}" stroke="{colour}" stroke-width="1.4"/>"#
        );
    }

    /// A disc that shows `name` under the pointer.
    pub fn node(
        &mut self,
        (x, y): (f64, f64),
        radius: f64,
        (fill, outline): (&str, &str),
        name: &str,
    ) {
        self.0 += &format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{fill}" stroke="{outline}" stroke-width="0.8"><title>{}</title></circle>"#,
            escape(name)
        );
    }

    /// `anchor` is `start`, `middle` or `end`.
    pub fn text(&mut self, label: &Label, (x, y): (f64, f64), anchor: &str) {
        let (shift, anchor) = anchored(label, anchor);
        let x = x + shift;
        self.0 += &format!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#,
            label.svg()
        );
    }

    /// A small text in a box of this `width` from (`x`, `y`), on a veil that keeps it legible over a drawing.
    pub fn tag(&mut self, text: &str, (x, y): (f64, f64), width: f64) {
        let (middle, base) = (x + width / 2.0, y + TAG_HEIGHT - 3.5);
        self.0 += &format!(
            r##"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{TAG_HEIGHT}" rx="3" fill="#ffffff" fill-opacity="0.8"/><text x="{middle:.1}" y="{base:.1}" font-size="10" text-anchor="middle">{}</text>"##,
            escape(text)
        );
    }

    pub fn upward_text(&mut self, label: &Label, (x, y): (f64, f64)) {
        let (shift, anchor) = anchored(label, "middle");
        let place = format!("translate({x:.1} {:.1}) rotate(-90)", y - shift);
        self.0 += &format!(
            r#"<text transform="{place}" text-anchor="{anchor}">{}</text>"#,
            label.svg()
        );
    }

    /// A document that is the same in a page and in a file of its own.
    pub fn finish(self, width: f64, height: f64, title: &Label) -> String {
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="Helvetica, Arial, sans-serif" font-size="{FONT_SIZE}" fill="{INK}"><title>{}</title><rect width="100%" height="100%" fill="#ffffff"/>{}</svg>"##,
            escape(&title.text()),
            self.0
        )
    }
}
