//! Generation: the sentences that have a given meaning, and those of the grammar as a whole.
//!
//! Both fill an [`UnorderedChart`](crate::chart::unordered::UnorderedChart) with the parser's own
//! rules, filters and packing. From an MRS (Carroll and Oepen 2005) a cell is a set of relations;
//! from no meaning it is a number of words.

mod align;
mod compare;
mod hierarchy;
mod index;
mod input;
mod language;
mod lookup;
mod obstacle;
mod paths;
mod pieces;
mod realize;
mod rules;
mod surface;
mod tables;
mod triggers;
mod words;

use std::sync::Arc;

use self::input::{Input, MAX_RELATIONS, Properties};
pub use self::language::{list_sentences, sample_sentences};
use self::lookup::EmptyWords;
pub use self::obstacle::{Obstacle, ObstacleKind};
pub use self::realize::Sentence;
use self::realize::{Attempt, Task};
pub use self::tables::Tables;
use crate::chart::Options;
use crate::grammar::{Budget, Compiled, Limit};
use crate::lexical::WordCache;
use crate::semantics::mrs::Mrs;

/// Skolem constants are compared as 16-bit numbers.
const MAX_VALUES: usize = 10_000;

/// What generating from one MRS gives.
#[derive(Default)]
pub struct Generated {
    /// Best first, and each text once.
    pub sentences: Vec<Sentence>,
    /// There are more sentences than were asked for.
    pub has_more: bool,
    pub limit: Option<Limit>,
    pub obstacles: Vec<Obstacle>,
    pub edges: usize,
    /// Holds the strings of the sentences' signs.
    pub cache: Arc<WordCache>,
}

/// `explains` asks for the obstacles if there is no sentence, which can take further attempts.
pub fn generate(
    grammar: &Compiled,
    tables: &Tables,
    mrs: &Mrs,
    options: &Options,
    budget: &Budget,
    explains: bool,
) -> Generated {
    let cache = Arc::<WordCache>::default();
    if mrs.relations.len() > MAX_RELATIONS || mrs.values.len() > MAX_VALUES {
        let size = format!("{MAX_RELATIONS} relations or {MAX_VALUES} variables");
        let limit = Some(Limit::Lexical(format!("the MRS has more than {size}")));
        return Generated { limit, ..Generated::default() };
    }
    let plans = plans(tables);
    let mut generated = Generated { cache: cache.clone(), ..Generated::default() };
    for (number, &(properties, empty_words)) in plans.iter().enumerate() {
        let input = match Input::new(grammar, tables, &cache.strings, mrs, properties) {
            Ok(input) => input,
            Err(obstacle) => return Generated { obstacles: vec![obstacle], ..generated },
        };
        let task = Task { input: &input, cache: &cache, empty_words, options };
        let (explains, mut clash) = (explains && number + 1 == plans.len(), None);
        let attempt = task.attempt(budget, |filled| {
            if explains {
                clash = pieces::largest_pieces(filled);
            }
        });
        generated.edges += attempt.edges;
        if attempt.has_more || attempt.limit.is_some() || !attempt.sentences.is_empty() {
            let Attempt { sentences, has_more, limit, .. } = attempt;
            return Generated { sentences, has_more, limit, ..generated };
        }
        if explains {
            generated.obstacles = obstacle::explain(task, &attempt, clash, budget);
        }
    }
    generated
}

/// The attempts to make, each only if those before it find nothing.
fn plans(tables: &Tables) -> Vec<(Properties, EmptyWords)> {
    let triggers = &tables.triggers;
    let empty_words =
        if triggers.are_configured { EmptyWords::Triggered } else { EmptyWords::Selected };
    let mut plans = vec![(Properties::Open, empty_words)];
    if !tables.optional_event_features.is_empty() || !tables.optional_roles.is_empty() {
        plans.insert(0, (Properties::Closed, empty_words));
    }
    // The last resort. With an empty file of trigger rules, ACE uses no word without meaning.
    if triggers.is_empty() {
        plans.push((Properties::Open, EmptyWords::All));
    }
    plans
}
