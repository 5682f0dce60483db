//! What a web page needs to show the pieces of HTML that the library draws.
//!
//! A [`Document`](crate::Document) is a whole page. [`Tree::to_html`], [`Tree::sign_to_html`],
//! [`Mrs::to_html`], [`Why::to_html`] and [`Type::hierarchy_to_html`](crate::Type::hierarchy_to_html)
//! give pieces for a page of one's own. All text from a sentence or a grammar is escaped in them.
//! The names of their classes may change, together with [`STYLE`] and [`SCRIPT`].
//!
//! ```
//! use gainsay::{Grammar, Parser, html};
//!
//! let parse = Parser::new(&Grammar::from_text("g.cfg", "S -> '<b>'")?).parse("<b>");
//! let tree = parse.readings().next().unwrap().tree();
//! let page = format!("<style>{}</style>{}", html::STYLE, tree.to_html());
//! assert!(page.contains("&lt;b&gt;"));
//! # Ok::<(), gainsay::GrammarError>(())
//! ```

use super::mrs::Mrs;
use super::parse::Sentence;
use super::{FeatureStructure, Tree, View, Why};
use crate::base::with_deep_stack;
use crate::render::picture::{self, fragments, mrs_html, report_section};

/// The style sheet, for light and for dark.
pub const STYLE: &str = picture::STYLE;

/// A script that highlights shared values and variables, and unfolds the way to them.
pub const SCRIPT: &str = picture::SCRIPT;

impl Tree {
    /// The tree, drawn. Each node's `data-sign` attribute is its position in [`Self::nodes`].
    pub fn to_html(&self) -> String {
        let Sentence { grammar, parsed } = &*self.sentence;
        with_deep_stack(|| {
            let labelled = grammar.labeller().tree(parsed.names(), &parsed.tokens, &self.node);
            fragments::tree_html(&labelled, &self.node, &self.words().join(" "))
        })
    }

    /// The matrix of its sign, which folds. Each feature and each plain value is a button whose
    /// `data-path` attribute is what [`Self::statements`] takes. Each alternative has the class `scope`.
    pub fn sign_to_html(&self, view: View) -> String {
        let signs = self.node.signs.iter().map(|sign| sign.graph());
        with_deep_stack(|| {
            fragments::signs_html(signs, view.detail(), self.sentence.parsed.names())
        })
    }
}

impl FeatureStructure {
    /// Its matrix, as [`Tree::sign_to_html`] draws a whole sign.
    pub fn to_html(&self, view: View) -> String {
        with_deep_stack(|| {
            let copy = self.to_graph();
            fragments::signs_html([copy.graph()].into_iter(), view.detail(), self.names())
        })
    }
}

impl Mrs {
    /// A table of its relations, with its constraints and its variables' properties.
    pub fn to_html(&self) -> String {
        mrs_html(&self.0)
    }
}

impl Why<'_> {
    /// What a [`WhyPage`](super::WhyPage) shows of it.
    pub fn to_html(&self) -> String {
        with_deep_stack(|| report_section(&self.report, &self.grammar.compiled.sources))
    }
}
