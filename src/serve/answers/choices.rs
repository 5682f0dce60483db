//! Discriminants, and saving the choices among them for `gainsay train`.

use std::fs::OpenOptions;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use gainsay::{Discriminant, Selection};
use serde_json::json;

use super::sentence::parse_json;
use super::{Answer, Context, Refusal};

const HEADING: &str = "# Chosen trees for `gainsay train`: a sentence, a tab, and its +accepted and -rejected discriminants.\n";

impl Context<'_> {
    pub(super) fn selection(&self) -> Result<Selection, Refusal> {
        let question = &self.question;
        self.loaded()?.selections.get_or_make(self.key(), &self.canceller, || {
            Ok(self.parser()?.select(&self.input(), &question.accepted, &question.rejected)?)
        })
    }
}

pub fn discriminants(context: &Context<'_>) -> Answer {
    let selection = context.selection()?;
    let discriminant = |it: &Discriminant| {
        json!({
            "choice": it.choice,
            "name": it.name,
            "place": { "file": it.definition.0, "line": it.definition.1, "column": 1, "length": 0 },
            "start": it.span.start,
            "end": it.span.end,
            "readings": it.readings.to_string(),
        })
    };
    Ok(json!({
        "parse": parse_json(selection.parse()),
        "total": selection.total().to_string(),
        "words": selection.words(),
        "discriminants": Vec::from_iter(selection.discriminants().iter().map(discriminant)),
    }))
}

pub fn save(context: &Context<'_>) -> Answer {
    let (selection, question) = (context.selection()?, &context.question);
    if selection.parse().count_at_least() == 0 {
        return Err("the choices leave no reading".into());
    }
    let accepted = question.accepted.iter().map(|choice| format!("+{choice}"));
    let choices =
        Vec::from_iter(accepted.chain(question.rejected.iter().map(|it| format!("-{it}"))));
    if let Some(choice) = choices.iter().find(|it| it.contains(char::is_whitespace)) {
        return Err(
            format!("`{}` has a space in its name, so it cannot be saved", &choice[1..]).into()
        );
    }
    let sentence = context.sentence().text().replace(['\t', '\n', '\r'], " ");
    // The space keeps the line from being a comment.
    let margin = if sentence.starts_with('#') { " " } else { "" };
    let file = &context.workbench.setup.choices;
    append(file, &format!("{margin}{sentence}\t{}\n", choices.join(" ")))
        .map_err(|error| format!("cannot write `{}`: {error}", file.display()))?;
    Ok(json!({ "file": file.to_string_lossy() }))
}

/// A later line replaces an earlier one for the same sentence, so nothing is ever written over.
fn append(path: &Path, line: &str) -> io::Result<()> {
    let mut file = OpenOptions::new().read(true).append(true).create(true).open(path)?;
    let lead = if file.metadata()?.len() == 0 {
        HEADING
    } else {
        let mut last = [0];
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last)?;
        if last == *b"\n" { "" } else { "\n" }
    };
    file.write_all(format!("{lead}{line}").as_bytes())?;
    file.sync_data()
}
