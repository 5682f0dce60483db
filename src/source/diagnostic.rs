//! Errors and warnings that point into a grammar.

use serde::{Deserialize, Serialize};

use super::Span;

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Diagnostic {
    pub is_error: bool,
    pub message: String,
    pub span: Span,
    /// Other places that bear on it, each with a caption.
    pub related: Vec<(Span, String)>,
    pub help: Option<String>,
    /// For a tolerated error, where in `message` the outcome starts, until a precedent is cited there.
    outcome_start: Option<usize>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            is_error: true,
            message: message.into(),
            span,
            related: Vec::new(),
            help: None,
            outcome_start: None,
        }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { is_error: false, ..Self::error(span, message) }
    }

    /// The same fault at another place.
    pub fn at(self, span: Span) -> Self {
        Self { span, ..self }
    }

    pub fn related(mut self, span: Span, caption: impl Into<String>) -> Self {
        self.related.push((span, caption.into()));
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Makes a warning of an error that does not stop a grammar from loading. `outcome` says what
    /// is done instead.
    pub fn tolerated(self, outcome: &str) -> Self {
        let message = format!("{}; {outcome}", self.message);
        let outcome_start = Some(message.len() - outcome.len());
        Self { is_error: false, message, outcome_start, ..self }
    }

    /// Offers the known name nearest to a misspelt one, if any is near.
    pub fn suggest<'a>(self, wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest_names(wrong, known).first() {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }
}

/// The diagnostics of one load, in the order found.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.list.push(diagnostic);
    }

    /// Says, in each tolerated error so far, which program has the same outcome.
    pub fn cite_precedent(&mut self, program: Option<&str>) {
        for diagnostic in &mut self.list {
            if let (Some(start), Some(program)) = (diagnostic.outcome_start.take(), program) {
                diagnostic.message.insert_str(start, &format!("as in {program}, "));
            }
        }
    }

    /// Keeps the first of the errors that say the same, and has it count the others.
    pub fn merge_repeated_errors(&mut self) {
        let mut places = rustc_hash::FxHashMap::<String, Vec<Span>>::default();
        self.list.retain(|it| {
            // Only messages that quote a name are merged. Without one, equal messages may be about
            // unrelated mistakes.
            if !it.is_error || !it.message.contains('`') {
                return true;
            }
            let places = places.entry(it.message.clone()).or_default();
            places.push(it.span);
            places.len() == 1
        });
        for first in self.list.iter_mut().filter(|it| it.is_error) {
            let mut spans = places.remove(&first.message).unwrap_or_default();
            spans.sort_unstable();
            spans.dedup();
            if spans.len() > 1 {
                let note = format!("the same fault stands in {} places in all", spans.len());
                first.related.push((Span::NONE, note));
            }
        }
    }

    pub fn has_errors(&self) -> bool {
        self.list.iter().any(|diagnostic| diagnostic.is_error)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.list.iter()
    }
}

/// Up to three of the known names that a typing error could have turned into `wrong`, nearest
/// first.
pub fn nearest_names<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let lowered = wrong.to_lowercase();
    let length = lowered.chars().count();
    let reach = length.div_ceil(3).min(3).min(length.saturating_sub(1));
    let mut near: Vec<(usize, &str)> = known
        .into_iter()
        .filter(|name| *name != wrong && name.chars().count().abs_diff(length) <= reach)
        .map(|name| (strsim::osa_distance(&lowered, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= reach)
        .collect();
    near.sort_unstable();
    near.dedup();
    near.into_iter().take(3).map(|(_, name)| name).collect()
}
