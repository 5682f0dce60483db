//! The meaning of one reading.

use crate::source::Text;

/// A position in [`Mrs::values`], which is also the number in a variable's name.
pub type ValueId = usize;

/// It displays as SimpleMRS.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mrs {
    pub top: Option<ValueId>,
    pub index: Option<ValueId>,
    pub relations: Vec<Relation>,
    pub handle_constraints: Vec<Constraint>,
    /// `None` if the grammar does not use ICONS.
    pub individual_constraints: Option<Vec<Constraint>>,
    pub values: Vec<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Variable(Variable),
    Constant(Atom),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// Such as `x`, `e` or `h`.
    pub sort: Text,
    /// Names and values.
    pub properties: Vec<(Text, Text)>,
}

/// A type's name or a string.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom {
    pub text: Text,
    pub is_string: bool,
}

/// An elementary predication.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    pub predicate: Atom,
    /// The characters of the input that it comes from. Both are -1 if that is not known.
    pub from: i32,
    pub to: i32,
    pub label: ValueId,
    pub roles: Vec<(Text, ValueId)>,
}

/// Such as `h0 qeq h1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub left: ValueId,
    pub kind: Text,
    pub right: ValueId,
}
