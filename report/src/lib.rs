//! Figures and one self-contained HTML page, from result rows.
//!
//! The caller answers the [`Query`]s that [`Results`] asks, and makes a [`Report`] of them. This crate serves the
//! `takeover` binary and changes with it.

mod answers;
mod axis;
mod chart;
mod command;
mod drawing;
mod figures;
mod label;
mod layout;
mod map;
mod page;
mod replay;
mod results;
mod svg;
mod tables;

pub use label::escape;
pub use replay::{history_svg, takeover_svg};
pub use results::{Query, Results};

use crate::figures::{Figure, Section};

/// The tables and figures of everything in a database.
pub struct Report {
    answers: answers::Answers,
    tables: Vec<tables::Shown>,
    sections: Vec<Section>,
}

impl Report {
    /// Draws all that `results` allow.
    pub fn new(results: &Results) -> Self {
        let (mut answers, mut sections) =
            (answers::Answers::new(results), figures::sections(results));
        let of_sections = sections.iter_mut().flat_map(|section| &mut section.figures);
        figures::name_apart(
            answers
                .each
                .iter_mut()
                .flat_map(|answer| &mut answer.figures)
                .chain(of_sections),
        );
        Self {
            answers,
            tables: tables::shown(results),
            sections,
        }
    }

    /// The page. It has no script, and loads nothing.
    pub fn html(&self) -> String {
        page::html(&self.answers, &self.tables, &self.sections)
    }

    /// The number of figures that had data.
    pub fn figure_count(&self) -> usize {
        self.figures().count()
    }

    /// Each figure as SVG and its data as CSV: a file name with no folder in it, and the content.
    pub fn files(&self) -> impl Iterator<Item = (String, &str)> {
        self.figures().flat_map(Figure::files)
    }

    fn figures(&self) -> impl Iterator<Item = &Figure> {
        let of_answers = self.answers.each.iter().flat_map(|answer| &answer.figures);
        of_answers.chain(self.sections.iter().flat_map(|section| &section.figures))
    }
}
