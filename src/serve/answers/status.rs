//! The state of the grammar and the corpus. A page asks for it all the time, and is answered when it
//! has changed.

use std::path::Path;
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use super::files::{MAX_PROBLEMS, grammar_error, problem_json};
use super::{Answer, corpus};
use crate::serve::workbench::{LoadFailure, State, Workbench};

/// How long an answer is held back while nothing changes, and while the corpus is running.
const LONGEST_WAIT: Duration = Duration::from_secs(25);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(300);

#[derive(Deserialize)]
struct Question {
    /// The revision that the page has.
    seen: Option<u64>,
}

pub async fn when_changed(workbench: &Workbench, question: &[u8]) -> Answer {
    if let Question { seen: Some(seen) } = serde_json::from_slice(question)? {
        let is_running = workbench.state().run.is_some_and(|run| run.is_running());
        let time = if is_running { PROGRESS_INTERVAL } else { LONGEST_WAIT };
        // Running out of time is answered like a change.
        let _ = tokio::time::timeout(time, workbench.wait_for_revision_after(seen)).await;
    }
    let (state, setup) = (workbench.state(), &workbench.setup);
    let grammar = state.loaded.as_ref().map(|it| it.grammar());
    let mut files = Vec::from_iter(grammar.iter().flat_map(|it| it.files()));
    let new_files = grammar_error(&state).into_iter().flat_map(|it| it.files());
    files.extend(Vec::from_iter(new_files.filter(|it| !files.contains(it))));
    Ok(json!({
        "revision": state.revision,
        "version": state.version,
        "isLoading": state.is_loading,
        "name": setup.grammar.as_deref().map_or("English".into(), Path::to_string_lossy),
        "size": state.loaded.as_ref().map(|it| it.size().to_string()),
        "files": Vec::from_iter(files.into_iter().map(Path::to_string_lossy)),
        "errors": errors(&state),
        "corpus": setup.corpus.as_ref().map(|it| it.path.to_string_lossy()),
        "figures": state.run.as_ref().map(|run| corpus::figures(run, false)),
        "choicesFile": setup.choices.to_string_lossy(),
    }))
}

fn errors(state: &State) -> Vec<Value> {
    match state.failure.as_deref() {
        None => Vec::new(),
        Some(LoadFailure::Root(_, error)) => {
            vec![json!({ "isError": true, "message": error.to_string(), "related": [] })]
        }
        Some(LoadFailure::Grammar(error, errors)) => {
            let errors = errors.iter().take(MAX_PROBLEMS);
            errors.map(|it| problem_json(it, |file| error.file_text(file))).collect()
        }
    }
}
