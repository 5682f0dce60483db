//! Works out a lambda term, tuple or set in a sign, and prints it as NLTK does.

use super::sign::Sign;
use crate::lambda::{Reducer, Term, TermError};
use crate::source::Text;
use crate::syntax::computed::{ARGUMENTS, Sequence, TERM};

/// Each word of a long sentence adds a few levels.
const MAX_DEPTH: usize = 500;

enum Value {
    Unbound,
    Atom(Text),
    Term(Term),
    /// Its members, printed. It is still joined only if one of them is unbound.
    Sequence(Sequence, Vec<String>),
    /// A structure or a list, printed.
    Other(String),
}

/// The value at a path, unless there is none.
pub fn computed_value(sign: &mut impl Sign, path: &[&Text]) -> Result<Option<String>, TermError> {
    let Some(node) = sign.follow(sign.root(), path) else { return Ok(None) };
    let value = Evaluator { sign, reducer: Reducer::default(), depth: 0 }.value(node)?;
    Ok((!matches!(value, Value::Unbound)).then(|| value.text()))
}

struct Evaluator<'a, S> {
    sign: &'a mut S,
    reducer: Reducer,
    depth: usize,
}

impl<S: Sign> Evaluator<'_, S> {
    fn value(&mut self, node: S::Node) -> Result<Value, TermError> {
        self.reducer.spend(10)?;
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(TermError::TooLarge);
        }
        let value = match self.sign.child(node, TERM) {
            Some(text) => {
                let (text, list) = (self.sign.type_name(text), self.sign.child(node, ARGUMENTS));
                let arguments = self.members(list)?;
                match Sequence::with_mark(&text) {
                    Some(kind) => sequence(kind, arguments),
                    None => self.term(&text, arguments)?,
                }
            }
            None => self.plain(node)?,
        };
        self.depth -= 1;
        Ok(value)
    }

    fn members(&mut self, mut list: Option<S::Node>) -> Result<Vec<Value>, TermError> {
        let mut members = Vec::new();
        while let Some(member) = list.and_then(|list| self.sign.child(list, "FIRST")) {
            members.push(self.value(member)?);
            list = list.and_then(|list| self.sign.child(list, "REST"));
        }
        Ok(members)
    }

    fn term(&mut self, text: &str, arguments: Vec<Value>) -> Result<Value, TermError> {
        let mut term = Term::read(text)?;
        // An argument can hold an unbound variable of any name, so the holes get names that none has.
        let names = term.placeholders();
        let holes: Vec<Text> = names.iter().map(|name| format!("{name} ").into()).collect();
        let mut fillers = Vec::new();
        for ((name, hole), argument) in names.iter().zip(&holes).zip(arguments) {
            fillers.push(match argument {
                Value::Unbound => continue,
                Value::Term(filler) => (hole, filler),
                other => (hole, Term::name(other.text())),
            });
            term = self.reducer.substitute(&term, name, &Term::name(hole.clone()))?;
        }
        for (hole, filler) in fillers {
            term = self.reducer.substitute(&term, hole, &filler)?;
        }
        self.reducer.reduce(&term).map(Value::Term)
    }

    fn plain(&mut self, node: S::Node) -> Result<Value, TermError> {
        if self.sign.is_a(node, "cons") || self.sign.is_a(node, "null") {
            let members: Vec<_> = self.members(Some(node))?.iter().map(Value::quoted).collect();
            return Ok(Value::Other(format!("[{}]", members.join(", "))));
        }
        let (name, mut features) = (self.sign.type_name(node), self.sign.children(node));
        match name.as_str() {
            _ if self.sign.is_string(node) => return Ok(Value::Atom(name)),
            "top" => return Ok(Value::Unbound),
            _ if features.is_empty() && !name.starts_with('*') => return Ok(Value::Atom(name)),
            _ => features.sort_by(|a, b| a.0.trim_matches('*').cmp(b.0.trim_matches('*'))),
        }
        let (mut category, mut items, mut slash) = (String::new(), Vec::new(), String::new());
        for (feature, node) in features {
            let name = feature.trim_matches('*');
            match (feature.as_str(), self.value(node)?) {
                ("*type*", value) => category = value.text(),
                ("*slash*", Value::Atom(_)) => {}
                ("*slash*", value) => slash = format!("/{}", value.text()),
                (_, Value::Atom(sign)) if sign == "+" || sign == "-" => {
                    items.push(format!("{sign}{name}"));
                }
                (_, value) => items.push(format!("{name}={}", value.quoted())),
            }
        }
        Ok(Value::Other(format!("{category}[{}]{slash}", items.join(", "))))
    }
}

fn sequence(kind: Sequence, values: Vec<Value>) -> Value {
    let is_open = |value: &Value| match value {
        Value::Sequence(inner, _) => inner.is_joined && inner.is_set == kind.is_set,
        other => matches!(other, Value::Unbound),
    };
    let is_joined = kind.is_joined && values.iter().any(is_open);
    let mut members = Vec::new();
    for value in values {
        match value {
            Value::Sequence(inner, more)
                if kind.is_joined && inner == (Sequence { is_joined, ..kind }) =>
            {
                members.extend(more);
            }
            other => members.push(other.text()),
        }
    }
    if kind.is_set {
        members.sort_unstable();
        members.dedup();
    }
    Value::Sequence(Sequence { is_joined, ..kind }, members)
}

impl Value {
    /// As Python's `str` gives it.
    fn text(&self) -> String {
        match self {
            Self::Unbound => "?_".into(),
            Self::Atom(atom) if atom == "+" => "True".into(),
            Self::Atom(atom) if atom == "-" => "False".into(),
            Self::Atom(atom) => crate::syntax::unquote_atom(atom).into(),
            Self::Term(term) => term.to_string(),
            Self::Sequence(kind, members) if kind.is_set && members.is_empty() => "{/}".into(),
            Self::Sequence(kind, members) => {
                let members = members.join(if kind.is_joined { "+" } else { ", " });
                if kind.is_set { format!("{{{members}}}") } else { format!("({members})") }
            }
            Self::Other(text) => text.clone(),
        }
    }

    /// As it stands inside a structure.
    fn quoted(&self) -> String {
        match self {
            Self::Term(term) => format!("<{term}>"),
            Self::Atom(atom) if !crate::syntax::is_python_literal(atom) => {
                format!("'{}'", self.text())
            }
            _ => self.text(),
        }
    }
}
