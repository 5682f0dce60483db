//! Substitution and beta-reduction, with bound variables renamed where and as NLTK renames them.

use indexmap::IndexSet;

use super::{Form, LAMBDA, MAX_DEPTH, Term, TermError, variable_letter};
use crate::source::Text;

const MAX_STEPS: usize = 5_000_000;

type Reduced = Result<Term, TermError>;

/// The budget and the supply of new names for one meaning.
#[derive(Default)]
pub struct Reducer {
    steps: usize,
    depth: usize,
    renamings: usize,
}

/// `value`, in which the names `free` are free, is to stand for `name`.
struct Substitution<'a> {
    name: &'a Text,
    value: &'a Term,
    free: IndexSet<Text>,
}

impl Reducer {
    /// Counts work against the budget.
    pub fn spend(&mut self, steps: usize) -> Result<(), TermError> {
        self.steps += steps;
        if self.steps > MAX_STEPS { Err(TermError::Endless) } else { Ok(()) }
    }

    pub fn substitute(&mut self, term: &Term, name: &Text, value: &Term) -> Reduced {
        self.spend(value.size)?;
        self.replace(term, &Substitution { name, value, free: value.free_names() })
    }

    fn replace(&mut self, term: &Term, change: &Substitution<'_>) -> Reduced {
        match &*term.form {
            Form::Name(name) if name == change.name => Ok(change.value.clone()),
            Form::Bind(_, variable, _) if variable == change.name => Ok(term.clone()),
            Form::Bind(binder, variable, body) if change.free.contains(variable) => {
                let fresh = self.fresh_name(variable, body, &change.free);
                let body = self.substitute(body, variable, &Term::name(fresh.clone()))?;
                Term::new(Form::Bind(binder, fresh, self.replace(&body, change)?))
            }
            _ => self.rebuild(term, |reducer, part| reducer.replace(part, change)),
        }
    }

    fn fresh_name(&mut self, variable: &str, body: &Term, taken: &IndexSet<Text>) -> Text {
        let prefix = match variable_letter(variable) {
            Some(b'e') => "e0",
            Some(b'A'..=b'Z') => "F",
            _ => "z",
        };
        let in_body = body.free_names();
        loop {
            self.renamings += 1;
            let name = Text::from(format!("{prefix}{}", self.renamings));
            if !taken.contains(&name) && !in_body.contains(&name) {
                return name;
            }
        }
    }

    /// The normal form, reached by reducing arguments first.
    pub fn reduce(&mut self, term: &Term) -> Reduced {
        let mut term = self.rebuild(term, Self::reduce)?;
        while let Form::Apply(function, argument) = &*term.form
            && let Form::Bind(LAMBDA, variable, body) = &*function.form
        {
            let applied = self.substitute(body, variable, argument)?;
            term = self.rebuild(&applied, Self::reduce)?;
        }
        Ok(term)
    }

    /// The term with each of its immediate parts changed.
    fn rebuild(&mut self, term: &Term, change: impl Fn(&mut Self, &Term) -> Reduced) -> Reduced {
        self.spend(1)?;
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(TermError::TooLarge);
        }
        let mut part = |part| change(self, part);
        let rebuilt = match &*term.form {
            Form::Name(_) => Ok(term.clone()),
            Form::Apply(left, right) => Term::new(Form::Apply(part(left)?, part(right)?)),
            Form::Bind(binder, name, body) => {
                Term::new(Form::Bind(binder, name.clone(), part(body)?))
            }
            Form::Not(body) => Term::new(Form::Not(part(body)?)),
            Form::Join(operator, left, right) => {
                Term::new(Form::Join(operator, part(left)?, part(right)?))
            }
        };
        self.depth -= 1;
        rebuilt
    }
}
