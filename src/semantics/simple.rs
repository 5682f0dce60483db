//! SimpleMRS, on one line and laid out as ACE lays it out. With `{:#}`, a line for each relation.

use std::fmt::{self, Display, Formatter};

use super::mrs::{Atom, Constraint, Mrs, Relation, Value, ValueId, Variable};

impl Display for Mrs {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        Printer { values: &self.values, described: vec![false; self.values.len()], out }.mrs(self)
    }
}

impl Display for Atom {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let is_syntax = |letter: char| letter.is_whitespace() || "\":<>[]".contains(letter);
        let text = &self.text;
        if self.is_string || text.is_empty() || text.starts_with('\'') || text.contains(is_syntax) {
            write!(out, "\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""))
        } else {
            out.write_str(text)
        }
    }
}

struct Printer<'a, 'f> {
    values: &'a [Value],
    /// A variable's properties are printed where it first appears.
    described: Vec<bool>,
    out: &'a mut Formatter<'f>,
}

impl Printer<'_, '_> {
    fn mrs(&mut self, mrs: &Mrs) -> fmt::Result {
        self.out.write_str("[")?;
        mrs.top.map_or(Ok(()), |top| self.field("LTOP", top))?;
        if let Some(index) = mrs.index {
            self.break_line(1)?;
            self.field("INDEX", index)?;
        }
        self.break_line(1)?;
        self.out.write_str(" RELS: <")?;
        for (index, relation) in mrs.relations.iter().enumerate() {
            if index > 0 {
                self.break_line(8)?;
            }
            self.out.write_str(if index == 0 { " " } else { "  " })?;
            self.relation(relation)?;
        }
        self.out.write_str(" >")?;
        self.constraints("HCONS", &mrs.handle_constraints)?;
        if let Some(constraints) = &mrs.individual_constraints {
            self.constraints("ICONS", constraints)?;
        }
        self.out.write_str(" ]")
    }

    fn break_line(&mut self, margin: usize) -> fmt::Result {
        if self.out.alternate() { write!(self.out, "\n{:margin$}", "") } else { Ok(()) }
    }

    fn relation(&mut self, relation: &Relation) -> fmt::Result {
        write!(self.out, "[ {}<{}:{}>", relation.predicate, relation.from, relation.to)?;
        self.field("LBL", relation.label)?;
        for (role, value) in &relation.roles {
            self.field(role, *value)?;
        }
        self.out.write_str(" ]")
    }

    fn constraints(&mut self, name: &str, constraints: &[Constraint]) -> fmt::Result {
        self.break_line(1)?;
        write!(self.out, " {name}: <")?;
        for Constraint { left, kind, right } in constraints {
            self.value(*left)?;
            write!(self.out, " {kind}")?;
            self.value(*right)?;
        }
        self.out.write_str(" >")
    }

    /// Quicker than `write!`, which matters when every reading is listed.
    fn write<const N: usize>(&mut self, pieces: [&str; N]) -> fmt::Result {
        pieces.into_iter().try_for_each(|piece| self.out.write_str(piece))
    }

    fn field(&mut self, name: &str, value: ValueId) -> fmt::Result {
        self.write([" ", name, ":"])?;
        self.value(value)
    }

    fn value(&mut self, id: ValueId) -> fmt::Result {
        let Variable { sort, properties } = match &self.values[id] {
            Value::Constant(constant) => return write!(self.out, " {constant}"),
            Value::Variable(variable) => variable,
        };
        self.write([" ", sort])?;
        write!(self.out, "{id}")?;
        if std::mem::replace(&mut self.described[id], true) || properties.is_empty() {
            return Ok(());
        }
        self.write([" [ ", sort])?;
        for (name, value) in properties {
            self.write([" ", name, ": "])?;
            Atom { text: value.clone(), is_string: false }.fmt(self.out)?;
        }
        self.out.write_str(" ]")
    }
}
