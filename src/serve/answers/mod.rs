//! The questions that the page asks, and their answers in JSON.
//!
//! `page/answers.d.ts` has the shape of each answer. A field that ends in `Html` was drawn by the
//! library, which escapes it; the page treats every other string as text. Numbers of readings are
//! strings, since JavaScript's numbers are too small for them.

mod chart;
mod choices;
mod corpus;
mod files;
mod sentence;
mod sign;
pub mod status;
mod types;

use std::fmt::Display;
use std::sync::Arc;

use gainsay::corpora::Sentence;
use gainsay::{Canceller, Input, Place, View};
use serde::Deserialize;
use serde_json::{Value, json};

use super::loaded::Loaded;
use super::threads::in_own_pool;
use super::workbench::{State, Workbench};

pub type Answer = Result<Value, Refusal>;

/// Why a question has no answer, for the page to show.
pub struct Refusal(pub String);

impl<E: Display> From<E> for Refusal {
    fn from(cause: E) -> Self {
        Self(cause.to_string())
    }
}

/// All that any question may say. Each uses the fields that it needs.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
struct Question {
    sentence: String,
    accepted: Vec<String>,
    rejected: Vec<String>,
    /// The most readings, edges, rows or lines to list.
    count: Option<usize>,
    /// The first edge or line to list.
    from: usize,
    /// A position among the listed readings.
    reading: usize,
    /// An edge of the chart, in place of a reading.
    edge: Option<usize>,
    /// A position among the nodes of a tree, mothers first.
    node: usize,
    /// A type, in place of a node.
    type_name: Option<String>,
    /// A position among the alternatives of the node's sign.
    alternative: usize,
    /// Features with dots between them.
    path: String,
    all_features: bool,
    /// How many times its usual budget the debugger has.
    effort: usize,
    /// Whether the debugger is to pass over the tree that the sentence once had.
    afresh: bool,
    edges: Vec<usize>,
    rule: usize,
    search: String,
    /// Which rows of the corpus to list.
    filter: corpus::Filter,
    /// Whether to compare with the first grammar, in place of the one before this.
    since_start: bool,
    file: String,
    /// Whether a file is wanted as it is now, even if the grammar then fails to load.
    latest: bool,
}

/// One question, with all that is needed to answer it.
struct Context<'w> {
    workbench: &'w Arc<Workbench>,
    state: State,
    question: Question,
    canceller: Canceller,
}

pub fn answer(
    workbench: &Arc<Workbench>,
    name: &str,
    question: &[u8],
    canceller: Canceller,
) -> Answer {
    let answer = match name {
        "parse" => sentence::parse,
        "why" => sentence::why,
        "meaning" => sentence::meaning,
        "generate" => sentence::generate,
        "discriminants" => choices::discriminants,
        "save" => choices::save,
        "sign" => sign::matrix,
        "statements" => sign::statements,
        "chart" => chart::overview,
        "edges" => chart::edges,
        "edge" => chart::edge,
        "rules" => chart::rules,
        "attempt" => chart::attempt,
        "types" => types::search,
        "type" => types::describe,
        "corpus" => corpus::table,
        "stop" => corpus::stop,
        "rerun" => corpus::rerun,
        "source" => files::source,
        "warnings" => files::warnings,
        "words" => files::words,
        _ => return Err(format!("there is no question `{name}`").into()),
    };
    let question = serde_json::from_slice(question)?;
    let context = Context { workbench, state: workbench.state(), question, canceller };
    in_own_pool(workbench.setup.threads, || answer(&context))
}

impl Context<'_> {
    fn loaded(&self) -> Result<&Loaded, Refusal> {
        self.state.loaded.as_deref().ok_or_else(|| "no grammar has loaded yet".into())
    }

    fn sentence(&self) -> Sentence {
        Sentence::new(&self.question.sentence).with_format(self.workbench.setup.sentence_format)
    }

    fn input(&self) -> Input {
        Input::from(self.sentence()).with_canceller(&self.canceller)
    }

    fn view(&self) -> View {
        View::new().with_all_features(self.question.all_features)
    }
}

/// `length` is in characters, as far as the end of the first line.
fn place_json(place: &Place) -> Value {
    json!({
        "file": place.file().to_string_lossy(),
        "line": place.line(),
        "column": place.column(),
        "length": place.text().lines().next().map_or(0, |line| line.chars().count()),
    })
}

/// The line of a file's text on which a place starts.
fn line_at<'t>(text: &'t str, place: &Place) -> &'t str {
    let before = text.get(..place.bytes().start).unwrap_or_default();
    text[before.rfind('\n').map_or(0, |end| end + 1)..].lines().next().unwrap_or_default()
}
