//! What other programs hold: grammars, parsers, trees, structures, meanings and explanations.
//!
//! Paths, text and tokens come in. What goes out are handles that own what they refer to, so that
//! they can be kept, and sent between threads, for as long as the caller likes.
//!
//! Programs written against these types must keep working. So fields are private or the type is
//! `#[non_exhaustive]`, and no type of a lower floor shows in a signature unless it is exported here.
//! Each call that may recurse deeply makes sure of its own stack.

mod browse;
pub mod corpora;
mod diagnostic;
mod draw;
mod edges;
pub mod editing;
mod explainer;
mod features;
mod files;
mod forest;
mod generate;
mod grammar;
mod hierarchy;
pub mod html;
mod input;
mod inspect;
mod loader;
pub mod mrs;
mod parse;
mod parser;
mod record;
mod selection;
mod statement;
mod structure;
#[cfg(feature = "fault-benchmark")]
#[doc(hidden)]
pub mod survey;
pub mod training;
mod tree;
mod why;

pub use browse::ChartBrowser;
pub use diagnostic::{Diagnostic, Diagnostics, Place, Severity};
pub use draw::{Document, View};
pub use edges::{ChartOverview, RuleAttempt};
pub use explainer::{ConstraintReport, Explainer, Question, WhyPage};
pub use features::{FeatureStructure, NegativeConstraint};
pub use forest::{Forest, LimitError, Trees};
pub use generate::{Generation, GenerationError, Generator, Realization};
pub use grammar::{Grammar, GrammarError};
pub use hierarchy::Type;
pub use input::{Input, InputError, Token};
pub use inspect::{GrammarSize, UnknownName, eval};
pub use loader::{Encoding, Loader, UnknownEncoding};
pub use parse::{Parse, Reading};
pub use parser::Parser;
pub use record::ChartStatistics;
pub use selection::{Discriminant, Selection};
pub use statement::Statement;
pub use structure::Structure;
pub use tree::{NodeKind, Tree};
pub use why::{Explanation, Source, Violation, Why, WhyError};

pub use crate::chart::{Options, Status};
pub use crate::explain::report::Kind as ViolationKind;
pub use crate::generate::{Obstacle, ObstacleKind};
pub use crate::grammar::Canceller;
pub use crate::query::StructureError;
pub use crate::render::bracket::FeatureTree;
pub use crate::render::chart::{ChartCell, ChartEdge, ChartError};
pub use crate::render::feature_tree::NodeValues;
pub use crate::render::udf::Details as DerivationDetails;
pub use crate::semantics::FeatureValue;
pub use crate::unify::Truth;
