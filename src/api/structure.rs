//! Feature structures on their own: unification, defaults, generalisation and queries.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::parse::Sentence;
use super::{FeatureStructure, Grammar};
use crate::base::with_deep_stack;
use crate::chart::Parsed;
use crate::grammar::Compiled;
use crate::logic::{
    Description, Formula, MAX_ALTERNATIVES, Place, Places, Search, Statement, VariableScope,
    default_unify, join,
};
use crate::query::{Lines, StructureError, free_grammar, graphs, graphs_of, print};
use crate::source::Span;
use crate::structure::{GraphBuf, Signature};
use crate::syntax::ast::Expr;
use crate::unify::Truth;

/// What a description in the grammar language denotes. It is consistent, and never changes.
///
/// It displays as one line that reads back as an equivalent structure. Where two structures do not
/// have the same grammar, an operation reads the second in the grammar of the first.
///
/// ```
/// use gainsay::{Structure, Truth};
///
/// let eat = Structure::new("[AGR ~[PER third, NUM sg]]")?;
/// let they = eat.unify(&Structure::new("[AGR.PER third]")?)?;
/// assert_eq!(they.query("[AGR.NUM sg]")?, Truth::False);
/// assert!(they.unify(&Structure::new("[AGR.NUM sg]")?).is_err());
///
/// let plain = Structure::new("[AUX -, INV -]")?;
/// assert_eq!(plain.but(&Structure::new("[AUX +]")?)?.to_string(), "[AUX +, INV -]");
/// # Ok::<(), gainsay::StructureError>(())
/// ```
#[derive(Clone)]
pub struct Structure<'g> {
    names: Names,
    lifetime: PhantomData<&'g ()>,
    alternatives: Vec<GraphBuf>,
    /// As it was written, if it was.
    text: Option<Arc<str>>,
}

#[derive(Clone)]
enum Names {
    Declared(Arc<Compiled>),
    Free(Arc<Compiled>),
}

type Made<T> = Result<T, StructureError>;

impl Names {
    fn grammar(&self) -> &Compiled {
        match self {
            Self::Declared(grammar) => grammar,
            Self::Free(grammar) => grammar,
        }
    }

    fn declared(&self) -> Option<&Arc<Compiled>> {
        match self {
            Self::Declared(grammar) => Some(grammar),
            Self::Free(_) => None,
        }
    }

    fn fitting(grammar: Option<&Arc<Compiled>>, lines: &Lines, exprs: &[Expr]) -> Made<Self> {
        let free = || free_grammar(&Vec::from_iter(exprs)).map_err(|error| lines.invalid(error));
        Ok(match grammar {
            Some(grammar) => Self::Declared(grammar.clone()),
            None => Self::Free(Arc::new(free()?)),
        })
    }

    /// The alternatives of each text, and names that fit them all.
    fn read(
        grammar: Option<&Arc<Compiled>>,
        texts: &[&str],
    ) -> Made<(Self, Vec<Vec<Description>>)> {
        let lines = Lines::new(grammar.map(Arc::as_ref), texts);
        let exprs = (0..texts.len()).map(|it| lines.description(it)).collect::<Made<Vec<_>>>()?;
        let names = Self::fitting(grammar, &lines, &exprs)?;
        let read = exprs.iter().map(|expr| lines.alternatives(names.grammar(), expr));
        let alternatives = read.collect::<Made<_>>()?;
        Ok((names, alternatives))
    }

    fn build<'g>(&self, alternatives: &[Description]) -> Made<Structure<'g>> {
        let alternatives = graphs(&self.grammar().signature, alternatives)?;
        Ok(Structure { names: self.clone(), lifetime: PhantomData, alternatives, text: None })
    }
}

impl Structure<'_> {
    /// Reads a description with free names: each feature is optional, and each name is a value.
    pub fn new(description: &str) -> Result<Self, StructureError> {
        with_deep_stack(|| Self::read(None, description))
    }

    /// Reads a description that uses a grammar's types, templates and entries.
    pub fn in_grammar(grammar: &Grammar, description: &str) -> Result<Self, StructureError> {
        with_deep_stack(|| Self::read(Some(&grammar.compiled), description))
    }

    /// The information of both: `self & other`.
    pub fn unify(&self, other: &Self) -> Result<Self, StructureError> {
        with_deep_stack(|| {
            let [left, right] = self.aligned(other)?;
            check_size(left.alternatives.len() * right.alternatives.len())?;
            let pairs = left
                .alternatives
                .iter()
                .flat_map(|a| right.alternatives.iter().map(move |b| (a, b)));
            let alternatives = graphs_of(left.signature(), pairs, |unifier, (a, b)| {
                let (a, b) = (unifier.load(a.graph()), unifier.load(b.graph()));
                unifier.unify(a, b)
            })?;
            Ok(Self { names: left.names.clone(), lifetime: PhantomData, alternatives, text: None })
        })
    }

    /// `self` by default, and `strict` for certain.
    ///
    /// What `strict` says itself, and so overrides, is the text that it was read from; or, for the
    /// result of an operation, the text that it displays.
    pub fn but(&self, strict: &Self) -> Result<Self, StructureError> {
        with_deep_stack(|| {
            let (names, sides) =
                Names::read(self.names.declared(), &[&self.text(), &strict.text()])?;
            check_size(sides[0].len() * sides[1].len())?;
            let signature = &names.grammar().signature;
            let pairs = sides[1].iter().flat_map(|e| sides[0].iter().map(move |d| (d, e)));
            let results: Vec<Description> = pairs
                .filter_map(|(d, e)| default_unify(signature, d, e, None, Span::NONE).ok()?)
                .collect();
            names.build(&results)
        })
    }

    /// What the two have in common.
    pub fn join(&self, other: &Self) -> Result<Self, StructureError> {
        with_deep_stack(|| {
            let [left, right] = self.aligned(other)?;
            let all = [left.descriptions(), right.descriptions()].concat();
            left.names
                .build(join(left.signature(), &all, Span::NONE).unwrap_or_default().as_slice())
        })
    }

    /// The strong-Kleene value of a description, if it is the same in every structure that satisfies
    /// this one: `self ? question`.
    pub fn query(&self, question: &str) -> Result<Truth, StructureError> {
        with_deep_stack(|| {
            let ask =
                |grammar: &Compiled, known: &[Description], lines: &Lines, question: &Expr| {
                    Ok(Search::default().ask(
                        &grammar.signature,
                        known,
                        &lines.question(grammar, question)?,
                    )?)
                };
            if let Some(grammar) = self.names.declared() {
                let lines = Lines::new(Some(grammar), &[question]);
                return ask(grammar, &self.descriptions(), &lines, &lines.description(0)?);
            }
            let lines = Lines::new(None, &[&self.text(), question]);
            let exprs = [lines.description(0)?, lines.description(1)?];
            let names = Names::fitting(None, &lines, &exprs)?;
            ask(
                names.grammar(),
                &lines.alternatives(names.grammar(), &exprs[0])?,
                &lines,
                &exprs[1],
            )
        })
    }

    /// Whether `other` has all the information of this structure, negative information included.
    pub fn subsumes(&self, other: &Self) -> Result<bool, StructureError> {
        with_deep_stack(|| {
            let [general, specific] = self.aligned(other)?;
            let question = statement(&general.descriptions())
                .without_variables(&general.signature().types, VariableScope::Whole)
                .map_err(|error| StructureError::Limit(error.to_string()))?;
            let known = specific.descriptions();
            Ok(Search::default().always_in(general.signature(), &known, &question, Truth::True)?)
        })
    }

    /// Whether every node can be given a leaf type without breaking a constraint.
    pub fn is_satisfiable(&self) -> Result<bool, StructureError> {
        with_deep_stack(|| {
            Ok(Search::default().any_satisfiable(self.signature(), &self.descriptions())?)
        })
    }

    /// Each alternative that its disjunctions leave, to be walked by path. There is at least one.
    ///
    /// ```
    /// let structure = gainsay::Structure::new("[AGR.NUM sg]")?;
    /// let only = structure.alternatives().next().unwrap();
    /// assert_eq!(only.get("AGR.NUM").unwrap().value(), "sg");
    /// # Ok::<(), gainsay::StructureError>(())
    /// ```
    pub fn alternatives(&self) -> impl ExactSizeIterator<Item = FeatureStructure> + use<> {
        let (Names::Declared(compiled) | Names::Free(compiled)) = &self.names;
        // A feature structure takes its names from a sentence, so these get one with no words.
        let parsed = Parsed::new(compiled.clone(), Arc::default());
        let sentence = Arc::new(Sentence { grammar: Grammar::new(compiled.clone()), parsed });
        let signs: Arc<[GraphBuf]> = self.alternatives.clone().into();
        (0..signs.len()).map(move |it| FeatureStructure::of_sign(&sentence, &signs, it))
    }

    fn read(grammar: Option<&Arc<Compiled>>, text: &str) -> Made<Self> {
        let (names, read) = Names::read(grammar, &[text])?;
        Ok(Self { text: Some(text.into()), ..names.build(&read[0])? })
    }

    /// The two with the same names.
    fn aligned<'s>(&'s self, other: &'s Self) -> Made<[Cow<'s, Self>; 2]> {
        if std::ptr::eq(self.names.grammar(), other.names.grammar()) {
            return Ok([Cow::Borrowed(self), Cow::Borrowed(other)]);
        }
        let (names, read) = Names::read(self.names.declared(), &[&self.text(), &other.text()])?;
        Ok([Cow::Owned(names.build(&read[0])?), Cow::Owned(names.build(&read[1])?)])
    }

    fn text(&self) -> Arc<str> {
        self.text.clone().unwrap_or_else(|| self.to_string().into())
    }

    fn signature(&self) -> &Signature {
        &self.names.grammar().signature
    }

    fn descriptions(&self) -> Vec<Description> {
        let describe = |graph: &GraphBuf| Description::of_graph(graph.graph(), 1, Span::NONE);
        self.alternatives.iter().map(describe).collect()
    }
}

fn statement(alternatives: &[Description]) -> Statement {
    let mut places = Places::new(1);
    let mut ways: Vec<Formula> = alternatives
        .iter()
        .map(|it| Formula::of(it, &places.graft(&it.places, &[Place::ROOT])))
        .collect();
    let formula = if ways.len() == 1 { ways.swap_remove(0) } else { Formula::Or(ways, Span::NONE) };
    Statement { roots: 1, places: places.steps, formula }
}

fn check_size(alternatives: usize) -> Made<()> {
    if alternatives > MAX_ALTERNATIVES {
        let why = format!("this multiplies out into more than {MAX_ALTERNATIVES} alternatives");
        return Err(StructureError::Limit(why));
    }
    Ok(())
}

impl fmt::Display for Structure<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&with_deep_stack(|| print(self.names.grammar(), &self.alternatives)))
    }
}

impl fmt::Debug for Structure<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
