//! The discriminants that single out a sentence's tree in a plain text treebank.

use std::fmt;

use super::{Reason, Skip};
use crate::chart::Label;
use crate::chart::choose::{Constituent, ExactForest, MAX_ACCEPTED};
use crate::grammar::Compiled;

/// `+NAME@START:END` or `-NAME@START:END`, perhaps with `#LINE` after the name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    is_accepted: bool,
    /// With any line number, since a name may itself have a `#` in it.
    name: String,
    start: usize,
    end: usize,
}

impl Choice {
    pub fn read(text: &str) -> Option<Self> {
        let (name, span) = text.strip_prefix(['+', '-'])?.rsplit_once('@')?;
        let (start, end) = span.split_once(':')?;
        let (start, end) = (start.parse().ok()?, end.parse().ok()?);
        let is_accepted = text.starts_with('+');
        (!name.is_empty() && start < end).then(|| Self {
            is_accepted,
            name: name.into(),
            start,
            end,
        })
    }

    /// Without a line, a choice stands for all the definitions of its name.
    fn means(&self, grammar: &Compiled, Constituent { label, start, end }: Constituent) -> bool {
        let (name, definition) = match label {
            _ if (start, end) != (self.start, self.end) => return false,
            Label::Rule(rule) => (&grammar.rule(rule).name, grammar.rule(rule).definition),
            Label::Entry(entry) => {
                (&grammar.lexicon[entry].name, grammar.lexicon[entry].definition)
            }
            Label::Literal => return false,
        };
        self.name.strip_prefix(name.as_str()).is_some_and(|rest| {
            rest.is_empty() || {
                let span = grammar.definition(definition).span;
                let file = grammar.sources.file_of(span);
                file.is_some_and(|file| rest == format!("#{}", file.line(span)))
            }
        })
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.is_accepted { '+' } else { '-' };
        write!(out, "{sign}{}@{}:{}", self.name, self.start, self.end)
    }
}

/// The readings that agree with the choices. To reject what no reading has is no fault, since the
/// grammar may have been mended since.
pub(super) fn narrow<'a>(
    grammar: &Compiled,
    whole: &ExactForest<'a>,
    choices: &[Choice],
) -> Result<ExactForest<'a>, Skip> {
    let constituents = whole.shares()?.1;
    let (mut accepted, mut rejected) = (Vec::new(), Vec::new());
    for choice in choices {
        let meant = constituents.keys().copied().filter(|&it| choice.means(grammar, it));
        let meant = Vec::from_iter(meant);
        match choice.is_accepted {
            true if meant.is_empty() => {
                return Err(Skip::new(Reason::NotAReading, format!("no reading has `{choice}`")));
            }
            true => accepted.push(meant),
            false => rejected.extend(meant),
        }
    }
    if accepted.len() > MAX_ACCEPTED {
        return Err(Skip::new(
            Reason::Limit,
            format!("it accepts more than {MAX_ACCEPTED} choices"),
        ));
    }
    Ok(whole.narrowed(&accepted, &rejected))
}
