//! A chart's edges as data, and rules tried on them.

use super::{ChartBrowser, ChartCell, ChartEdge, ChartError, Grammar, Parse, Place, Tree, View};
use crate::chart::Parsed;
use crate::grammar::RuleId;
use crate::render::chart::Unification;
use crate::render::picture::fragments::unification_html;

/// The cells of a chart that have edges, by width and then from left to right.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChartOverview {
    /// The words that spans count.
    pub words: Vec<String>,
    /// The cells.
    pub cells: Vec<ChartCell>,
}

/// One rule, tried on some edges as its daughters.
#[derive(Clone, Debug)]
pub struct RuleAttempt {
    grammar: Grammar,
    rule: RuleId,
    failure: Option<String>,
    fitting: usize,
}

impl ChartBrowser {
    /// Each cell, with the numbers of its edges.
    ///
    /// ```
    /// use gainsay::{Grammar, Parser};
    ///
    /// let text = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'kim'\nV[NUM=pl] -> 'sleep'";
    /// let chart = Parser::new(&Grammar::from_text("g.fcfg", text)?).browse(&"kim sleep".into())?;
    /// let words = Vec::from_iter(chart.overview()?.cells.iter().map(|cell| cell.edges.start));
    /// assert!(chart.try_rules(&words)?[0].failure().unwrap().contains("NUM"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn overview(&self) -> Result<ChartOverview, ChartError> {
        self.with_chart(View::new(), |chart| {
            Ok(ChartOverview { words: chart.words().to_vec(), cells: chart.cells() })
        })
    }

    /// The edges that have these numbers. A number that no edge has is passed over.
    pub fn edges(&self, ids: &[usize]) -> Result<Vec<ChartEdge>, ChartError> {
        self.with_chart(View::new(), |it| Ok(ids.iter().filter_map(|&id| it.summary(id)).collect()))
    }

    /// An edge's best derivation. `None` for a word that a rule names, and for an edge whose
    /// derivations all fail on a feature that packing leaves out.
    pub fn tree(&self, id: usize) -> Result<Option<Tree>, ChartError> {
        let grammar = self.parser.grammar();
        self.with_chart(View::new(), |chart| {
            let mut parsed = Parsed::new(grammar.compiled.clone(), chart.cache.clone());
            parsed.tokens = chart.tokens().to_vec();
            let parse = Parse::new(grammar, &self.input.to_text(), parsed);
            Ok(chart.edge(id)?.best.map(|best| Tree::new(&parse.sentence, &best)))
        })
    }

    /// Tries every rule that has this many daughters. Those that apply come first, and then those in
    /// which the most daughters fit by themselves. The edges need not be neighbours.
    pub fn try_rules(&self, daughters: &[usize]) -> Result<Vec<RuleAttempt>, ChartError> {
        let grammar = self.parser.grammar();
        let mut attempts = self.with_chart(View::new(), |chart| {
            let edges =
                daughters.iter().map(|&id| chart.edge(id)).collect::<Result<Vec<_>, _>>()?;
            let attempt = |rule| {
                let (unification, fitting) = chart.try_rule(grammar.compiled.rule(rule), &edges)?;
                let failure = match unification {
                    Unification::Result { .. } => None,
                    Unification::Failures(causes) => causes.into_iter().next(),
                };
                Ok(RuleAttempt { grammar: grammar.clone(), rule, failure, fitting })
            };
            chart.rules_for(&edges).into_iter().map(attempt).collect::<Result<Vec<_>, _>>()
        })?;
        attempts.sort_by_key(|it| (it.failure.is_some(), std::cmp::Reverse(it.fitting)));
        Ok(attempts)
    }

    /// The mother that a rule makes of these edges, or the clash with the lines that it comes from.
    /// `rule` is a [`RuleAttempt::rule_number`].
    pub fn attempt_to_html(
        &self,
        rule: usize,
        daughters: &[usize],
        view: View,
    ) -> Result<String, ChartError> {
        let Grammar { compiled, explain_cache, .. } = self.parser.grammar();
        let rule = compiled.rules.get(rule);
        let rule = rule.ok_or_else(|| ChartError::BadRequest("there is no such rule".into()))?;
        self.with_chart(view, |chart| {
            let edges =
                chart.daughters_for(rule, &Vec::from_iter(daughters.iter().copied().map(Some)))?;
            let unification =
                chart.apply(rule, &Vec::from_iter(edges.iter().map(Option::as_ref)))?;
            let violation = match unification {
                Unification::Result { .. } => None,
                Unification::Failures(_) => chart.violation(explain_cache, rule, &edges),
            };
            Ok(unification_html(&unification, violation.as_ref(), chart.names, chart.words()))
        })
    }
}

impl RuleAttempt {
    /// The rule's position in [`Grammar::rule_names`]. Unlike its name, no other rule has it.
    pub fn rule_number(&self) -> usize {
        self.rule.index()
    }

    /// The rule's name.
    pub fn name(&self) -> &str {
        &self.grammar.compiled.rule(self.rule).name
    }

    /// Where the rule is defined.
    pub fn place(&self) -> Option<Place> {
        let grammar = &self.grammar.compiled;
        Place::of(&grammar.sources, grammar.definition(grammar.rule(self.rule).definition).span)
    }

    /// Why the rule does not apply, in one line. `None` if it does.
    pub fn failure(&self) -> Option<&str> {
        self.failure.as_deref()
    }

    /// How many of the edges fit their daughter when each is tried alone.
    pub fn fitting_daughters(&self) -> usize {
        self.fitting
    }
}
