//! A map of one reading for the fault experiment: the values that its signs come to have, and the
//! places in the grammar's text that describe them. `why` itself never looks at it.

use std::path::PathBuf;

use super::solver::{Basis, Claim, MentionId, Position, Solver};
use super::{MAX_CHOICES, Replay};
use crate::chart::Pipeline;
use crate::explain::ExplainCache;
use crate::explain::definitions::{Author, Definitions};
use crate::lexical::tokenise;
use crate::syntax::ast::Role;
use crate::syntax::{quote_name, quote_string};

pub struct Survey {
    /// The path and the text of each of the grammar's files.
    pub files: Vec<(PathBuf, String)>,
    pub values: Vec<Value>,
    pub spots: Vec<Spot>,
}

/// A node of the whole tree's structure. Names are written as the grammar language has them.
#[derive(Default)]
pub struct Value {
    /// Empty if it has no name.
    pub name: String,
    /// The types next to this one that it cannot also be.
    pub rivals: Vec<String>,
    /// The nodes of the tree that gave it its type.
    pub given_by: Vec<usize>,
    /// Each feature, whether it is optional, and its position among the values.
    pub features: Vec<(String, bool, usize)>,
}

/// A place in the text at which a value is described.
pub struct Spot {
    /// The node of the tree, and the word, rule or type that brings the text there.
    pub node: usize,
    pub definition: String,
    pub is_type: bool,
    pub file: usize,
    pub offset: usize,
    pub stands_at: Token,
    pub value: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token {
    /// The name of the definition.
    Name,
    /// One of the value's features.
    Feature,
    /// The value's type.
    Type,
}

/// The first reading of a sentence, if it has one.
pub fn survey<'g>(
    parser: &Pipeline<'g>,
    cache: &'g ExplainCache,
    sentence: &str,
) -> Option<Survey> {
    let definitions = Definitions::new(parser.grammar, cache, None);
    let tree = parser.parse(tokenise(parser.grammar, sentence), false).found.trees.first()?.clone();
    let instances = &definitions.grammar.instances;
    (0..instances.len()).filter(|&root| instances[root].role == Role::Root).find_map(|root| {
        let mut replay = Replay::new(&definitions, &tree, Some(root));
        let (choices, _) = replay.choose(&[], MAX_CHOICES * 16).ok()?;
        let mut solver = Solver::new(&definitions, &[]);
        replay.build(&mut solver, &choices).ok()?;
        let files = definitions
            .grammar
            .sources
            .files()
            .iter()
            .map(|file| (file.path.clone(), file.text.to_string()));
        let values = (0..solver.nodes.len() as MentionId).map(|node| solver.value(node));
        Some(Survey { files: files.collect(), values: values.collect(), spots: solver.spots() })
    })
}

impl Solver<'_, '_> {
    fn value(&self, node: MentionId) -> Value {
        if self.find(node) != node {
            return Value::default();
        }
        let (signature, class) = (&self.definitions.grammar.signature, self.class(node));
        let (types, ty) = (&signature.types, class.ty());
        let name = |ty| quote_name(types.name(ty)).into_owned();
        let siblings =
            types.parents(types.cover(ty)).iter().flat_map(|&parent| types.children(parent));
        let rivals = siblings.filter(|&&other| {
            ty.is_named() && !types.is_added(other) && !types.are_compatible(ty, other)
        });
        let feature = |&(feature, child)| {
            (
                signature.feature_name(feature).to_string(),
                signature.feature(feature).is_optional,
                self.find(child) as usize,
            )
        };
        Value {
            name: match ty {
                _ if ty.is_string() && !ty.is_local_string() => {
                    quote_string(&signature.strings.text(ty))
                }
                _ if ty.is_named() && !types.is_added(ty) => name(ty),
                _ => String::new(),
            },
            rivals: rivals.map(|&other| name(other)).collect(),
            given_by: class
                .witnesses
                .iter()
                .map(|&step| self.frames[self.steps[step as usize].frame as usize].part)
                .collect(),
            features: class.arcs.iter().map(feature).collect(),
        }
    }

    fn spots(&self) -> Vec<Spot> {
        let names = self.instances.iter().filter_map(|instance| {
            let author = self.frames[instance.frame as usize].author;
            Some((
                instance.frame,
                self.definitions.span(author),
                Token::Name,
                self.root_of(instance)?,
            ))
        });
        let mentions = self.steps.iter().filter_map(|step| match step.claim {
            Claim::Is(node, _, Basis::Stated) => Some((step.frame, step.span, Token::Type, node)),
            Claim::Has(node) => match self.nodes[node as usize].position {
                Position::Arc(parent, _) => Some((step.frame, step.span, Token::Feature, parent)),
                Position::Root(_) => None,
            },
            _ => None,
        });
        let sources = &self.definitions.grammar.sources;
        let spot = |(frame, span, stands_at, node): (u32, _, _, _)| {
            let (frame, file) = (&self.frames[frame as usize], sources.index_of(span)?);
            Some(Spot {
                node: frame.part,
                definition: quote_name(&self.definitions.owner(frame.author).name).into_owned(),
                is_type: matches!(frame.author, Author::Type(_)),
                file,
                offset: sources.files()[file].range(span).start,
                stands_at,
                value: self.find(node) as usize,
            })
        };
        names.chain(mentions).filter_map(spot).collect()
    }

    fn root_of(&self, instance: &super::solver::Instance) -> Option<MentionId> {
        if let super::solver::Site::At(node) = self.sites[instance.sites] {
            Some(node)
        } else {
            None
        }
    }
}
