//! What the server knows: the last good grammar, the errors of a later one, and the corpus's results.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gainsay::{
    Diagnostic, Explainer, Grammar, GrammarError, Input, InputError, Parse, Question, Severity, Why,
};
use tokio::sync::watch;

use super::Setup;
use super::corpus_run::{CorpusRun, History};
use super::loaded::Loaded;

pub struct Workbench {
    pub setup: Setup,
    state: watch::Sender<State>,
    /// By sentence, how it has fared with each version of the grammar.
    pub history: Mutex<HashMap<String, History>>,
    /// By sentence, the best derivation that it had when it last parsed.
    last_trees: Mutex<HashMap<String, String>>,
}

#[derive(Clone, Default)]
pub struct State {
    /// Counts the changes to all of this.
    pub revision: u64,
    /// Counts the attempts to load the grammar.
    pub version: u64,
    pub is_loading: bool,
    /// The last grammar that loaded.
    pub loaded: Option<Arc<Loaded>>,
    /// Why the files, as they are now, do not load.
    pub failure: Option<Arc<LoadFailure>>,
    /// `None` if there is no corpus, or no grammar yet.
    pub run: Option<Arc<CorpusRun>>,
}

pub enum LoadFailure {
    /// With the errors alone, whose lines are found once and not for each request.
    Grammar(GrammarError, Vec<Diagnostic>),
    /// The grammar lacks the root that the command line names.
    Root(Grammar, InputError),
}

impl From<GrammarError> for LoadFailure {
    fn from(error: GrammarError) -> Self {
        let all = error.diagnostics();
        Self::Grammar(
            error,
            all.iter().filter(|it| it.severity() == Severity::Error).cloned().collect(),
        )
    }
}

impl Workbench {
    pub fn new(setup: Setup) -> Self {
        let state = watch::Sender::new(State { is_loading: true, ..State::default() });
        Self { setup, state, history: Mutex::default(), last_trees: Mutex::default() }
    }

    pub fn state(&self) -> State {
        self.state.borrow().clone()
    }

    /// Changes the state, and wakes the pages that wait for a change.
    pub fn update(&self, change: impl FnOnce(&mut State)) {
        self.state.send_modify(|state| {
            change(state);
            state.revision += 1;
        });
    }

    pub async fn wait_for_revision_after(&self, seen: u64) {
        // This fails only if the sender is gone, and `self` holds it.
        let _ = self.state.subscribe().wait_for(|state| state.revision != seen).await;
    }

    /// Keeps a sentence's best tree, to explain with it should the sentence be lost.
    pub fn remember(&self, parse: &Parse<'_>) {
        if let Some(best) = parse.readings().next() {
            let derivation = best.derivation();
            lock(&self.last_trees).insert(parse.input().into(), derivation);
        }
    }

    pub fn once_parsed(&self, sentence: &str) -> bool {
        lock(&self.last_trees).contains_key(sentence)
    }

    /// Says why a sentence has no reading. If it once had one, the answer is about that tree, and
    /// `true` comes with it.
    pub fn explain(
        &self,
        explainer: &Explainer,
        sentence: &str,
        input: &Input,
    ) -> Result<(Why<'static>, bool), InputError> {
        let last_tree = lock(&self.last_trees).get(sentence).cloned();
        let as_before =
            last_tree.and_then(|tree| explainer.ask(input, &Question::as_in(&tree).ok()?).ok());
        match as_before.filter(|why| why.explanations().len() > 0) {
            Some(why) => Ok((why, true)),
            None => Ok((explainer.ask(input, &Question::reading())?, false)),
        }
    }
}

/// A panic in one request leaves the data whole, so the others go on with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
