//! Readings and explanations as HTML, SVG and LaTeX. Each is one document, however many sentences
//! it has, and needs nothing from outside itself.
//!
//! Parses and reports are added a sentence at a time, and the document's text comes out at the end.
//! All text from a sentence or a grammar is escaped.

mod figure;
pub mod fragments;
pub mod hierarchy;
mod latex;
mod markup;
mod matrix_html;
mod mrs_html;
mod page;
mod readings_html;
mod svg;
mod why_html;

pub use mrs_html::mrs_html;
pub use page::{Page, SCRIPT, STYLE};
pub use why_html::report_section;

use super::readings::ReadingView;
use crate::chart::Parsed;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Html,
    Svg,
    Latex,
}

/// What `parse` draws, a sentence at a time.
pub enum Document {
    Html(Page),
    Svg(svg::Sheet),
    Latex(latex::Paper),
}

impl Document {
    pub fn new(medium: Medium) -> Self {
        match medium {
            Medium::Html => Self::Html(Page::default()),
            Medium::Svg => Self::Svg(svg::Sheet::default()),
            Medium::Latex => Self::Latex(latex::Paper::default()),
        }
    }

    pub fn add(&mut self, view: &ReadingView<'_>, sentence: &str, parse: &Parsed) {
        match self {
            Self::Html(page) => page.add(sentence, &readings_html::section(view, sentence, parse)),
            Self::Svg(sheet) => sheet.add(view, sentence, parse),
            Self::Latex(paper) => paper.add(view, sentence, parse),
        }
    }

    pub fn finish(self) -> String {
        match self {
            Self::Html(page) => page.finish(),
            Self::Svg(sheet) => sheet.finish(),
            Self::Latex(paper) => paper.finish(),
        }
    }
}
