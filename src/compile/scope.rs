//! The names that a description can use, and the entry points for lowering one.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lower::{Bindings, Lowering};
use crate::grammar::Templates;
use crate::logic::{
    Description, LexicalDefault, MAX_ALTERNATIVES, Statement, TooManyAlternatives, VariableScope,
};
use crate::source::{Diagnostic, Span, Text};
use crate::structure::{Feature, Signature};
use crate::syntax::ast::{Expr, Name};
use crate::syntax::settings::Settings;
use crate::types::TypeId;

/// Why a description has no formula yet.
#[derive(Debug)]
pub enum Stop {
    Errors(Vec<Diagnostic>),
    /// A `but` or `join` in a type needs this other type's constraint first.
    Needs(TypeId),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        Self::Errors(vec![error])
    }
}

impl From<TooManyAlternatives> for Stop {
    fn from(TooManyAlternatives(span): TooManyAlternatives) -> Self {
        let message = format!("this multiplies out into more than {MAX_ALTERNATIVES} alternatives");
        Diagnostic::error(span, message)
            .help("a set of types, such as `[F a | b]`, needs no alternatives")
            .into()
    }
}

/// A lexical entry before its defaults, as `entry(name)` finds it.
pub enum EntrySource<'a> {
    Written(&'a Expr),
    Compiled(Vec<Description>),
}

/// The entry with a name, or the name nearest to it.
pub type FindEntry<'a> = &'a dyn Fn(&str) -> Result<EntrySource<'a>, Option<Text>>;

/// Lowers descriptions within one grammar.
pub struct Lowerer<'a> {
    pub signature: &'a Signature,
    pub settings: &'a Settings,
    pub templates: &'a Templates,
    pub defaults: &'a [LexicalDefault],
    pub entries: FindEntry<'a>,
    pub warnings: RefCell<Vec<Diagnostic>>,
    /// The templates that have been spelt out, by the spans of their names.
    pub(super) used_templates: RefCell<FxHashSet<Span>>,
    pub(super) depth: Cell<usize>,
    pub(super) parts: Cell<usize>,
    pub(super) template_uses: Cell<u32>,
    /// The entries whose `entry(name)` is being lowered, so that a loop can be reported.
    pub(super) open_entries: RefCell<FxHashSet<Text>>,
    /// The results of `but`, `join` and `entry`, by where they are written.
    pub(super) results: RefCell<FxHashMap<Span, Rc<[Description]>>>,
    /// The error for each name that no type has. Thousands of entries can use one such name, and
    /// finding the nearest known one is slow.
    unknown_types: RefCell<FxHashMap<Text, Diagnostic>>,
}

impl<'a> Lowerer<'a> {
    pub fn new(signature: &'a Signature, settings: &'a Settings, templates: &'a Templates) -> Self {
        Self {
            signature,
            settings,
            templates,
            defaults: &[],
            entries: &|_| Err(None),
            warnings: RefCell::default(),
            used_templates: RefCell::default(),
            depth: Cell::new(0),
            parts: Cell::new(0),
            template_uses: Cell::new(1),
            open_entries: RefCell::default(),
            results: RefCell::default(),
            unknown_types: RefCell::default(),
        }
    }

    /// A description that is to be made true.
    pub fn statement(&self, expr: &Expr) -> Result<Statement, Stop> {
        self.parts(1, [(0, expr)])
    }

    /// A description that is only to be tested.
    pub fn question(&self, expr: &Expr) -> Result<Statement, Stop> {
        let mut lowering = Lowering::new(self, 1, true);
        let formula = lowering.conjunction([(0, expr)], &Bindings::default())?;
        let question = lowering.finish(formula)?;
        question
            .without_variables(&self.signature.types, VariableScope::Smallest)
            .map_err(|error| Diagnostic::error(expr.span, error.to_string()).into())
    }

    /// Descriptions of several roots that share their tags.
    pub fn parts<'e>(
        &self,
        roots: u32,
        parts: impl IntoIterator<Item = (u32, &'e Expr)>,
    ) -> Result<Statement, Stop> {
        let mut lowering = Lowering::new(self, roots, false);
        let formula = lowering.conjunction(parts, &Bindings::default())?;
        lowering.finish(formula)
    }

    pub fn type_named(&self, name: &str, span: Span) -> Result<TypeId, Diagnostic> {
        let types = &self.signature.types;
        self.signature.find_type(name).or((name == "top").then_some(TypeId::TOP)).ok_or_else(|| {
            let declared = types.all().filter(|&ty| !types.is_added(ty)).map(|ty| types.name(ty));
            let what = if self.templates.is_empty() { "type" } else { "type or template" };
            let error = || {
                Diagnostic::error(span, format!("no {what} is named `{name}`"))
                    .suggest(name, declared.chain(self.templates.keys()).map(Text::as_str))
            };
            self.unknown_types
                .borrow_mut()
                .entry(name.into())
                .or_insert_with(error)
                .clone()
                .at(span)
        })
    }

    pub fn feature_named(&self, name: &Name) -> Result<Feature, Diagnostic> {
        self.signature.find_feature(&name.text).ok_or_else(|| {
            let known = self
                .signature
                .features()
                .map(|feature| self.signature.feature_name(feature).as_str());
            Diagnostic::error(name.span, format!("no type introduces the feature `{}`", name.text))
                .suggest(&name.text, known)
        })
    }
}
