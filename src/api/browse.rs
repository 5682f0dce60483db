//! A sentence's chart, edge by edge.

use std::ops::Range;

use super::{ChartError, Input, InputError, Parser, View};
use crate::base::with_deep_stack;
use crate::render::chart::Chart;

/// Shows the edges of one sentence to a person, as the REPL does.
///
/// Edges are numbered from one, by width and then from left to right. The chart is filled afresh
/// for each call, with the same numbers each time, and unknown words leave the rest of it whole.
///
/// ```
/// use gainsay::{Grammar, Parser, View};
///
/// let parser = Parser::new(&Grammar::from_text("g.cfg", "S -> N V\nN -> 'kim'\nV -> 'sleeps'")?);
/// let chart = parser.browse(&"kim sleeps".into())?;
/// assert!(chart.list(Some(0..2), View::new())?.contains("fits a root"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ChartBrowser {
    pub(super) parser: Parser<'static>,
    pub(super) input: Input,
}

impl Parser<'_> {
    /// A browser for the chart of this input.
    pub fn browse(&self, input: &Input) -> Result<ChartBrowser, InputError> {
        self.run(input, |_, _, _| ())?;
        Ok(ChartBrowser { parser: self.to_static(), input: input.clone() })
    }
}

impl ChartBrowser {
    /// The edges over a span of words, or else all of them. A large chart gets a count for each span.
    pub fn list(&self, span: Option<Range<usize>>, view: View) -> Result<String, ChartError> {
        self.with_chart(view, |chart| chart.list(span))
    }

    /// One edge's derivations, trees and matrix.
    pub fn edge(&self, id: usize, view: View) -> Result<String, ChartError> {
        self.with_chart(view, |chart| chart.show(id))
    }

    /// The unification of two edges' signs, or why there is none.
    pub fn unify(&self, left: usize, right: usize, view: View) -> Result<String, ChartError> {
        self.with_chart(view, |chart| chart.unify_edges(&chart.edge(left)?, &chart.edge(right)?))
    }

    /// What a rule makes of these edges as its first daughters, or why it fails. `None` skips a daughter.
    pub fn apply(
        &self,
        rule: &str,
        daughters: &[Option<usize>],
        view: View,
    ) -> Result<String, ChartError> {
        self.with_chart(view, |chart| chart.unify_daughters(chart.rule(rule)?, daughters))
    }

    pub(super) fn with_chart<T>(
        &self,
        view: View,
        read: impl FnOnce(&Chart<'_, '_, '_>) -> Result<T, ChartError>,
    ) -> Result<T, ChartError> {
        let answer = self.parser.run(&self.input, |_, pipeline, tokens| {
            with_deep_stack(|| {
                Chart::with(pipeline, tokens, view.palette(), view.detail(), view.width, read)
            })
        });
        answer.expect("the input was checked when the browser was made")
    }
}
