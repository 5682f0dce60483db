//! Errors and warnings in the protocol's form, and which of them the editor has been sent.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gainsay::{Diagnostics, Severity};
use lsp_types::{
    CodeAction, CodeActionKind, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity,
    PublishDiagnosticsParams, Range, TextEdit, Uri, WorkspaceEdit,
};
use serde_json::Value;

use super::snapshot::Snapshot;
use super::text::Text;
use super::workspace::Workspace;

const FRAGMENT: &str = "no grammar that includes this file was found, so only its syntax is checked
help: include it from an ACE configuration or an LKB script, or start the server with `-g`";

/// The diagnostics of one grammar.
pub struct Report {
    snapshot: Arc<Snapshot>,
    /// By a file's identity.
    by_file: BTreeMap<PathBuf, Vec<Diagnostic>>,
}

impl Report {
    pub fn new(diagnostics: &Diagnostics, snapshot: Arc<Snapshot>) -> Self {
        let mut by_file = BTreeMap::<_, Vec<_>>::new();
        let top = snapshot.files.first().map(|file| (file, Range::default()));
        for found in diagnostics {
            let place = found.place().and_then(|it| Some((snapshot.file_of(it)?, it)));
            let place = place.map(|(file, place)| (file, file.range(place)));
            let Some((file, range)) = place.or(top) else { continue };
            let related = found.related().filter_map(|(place, caption)| {
                let location = snapshot.location(place)?;
                Some(DiagnosticRelatedInformation { location, message: caption.to_owned() })
            });
            let severity = match found.severity() {
                Severity::Error => DiagnosticSeverity::ERROR,
                _ => DiagnosticSeverity::WARNING,
            };
            let help = found.help().map_or_else(String::new, |help| format!("\nhelp: {help}"));
            by_file.entry(file.identity.clone()).or_default().push(Diagnostic {
                related_information: Some(related.collect()).filter(|it: &Vec<_>| !it.is_empty()),
                data: correction(found).map(Value::from),
                ..diagnostic(range, severity, format!("{}{help}", found.message()))
            });
        }
        if let Some((file, range)) = top.filter(|_| snapshot.outline.is_fragment()) {
            let note = diagnostic(range, DiagnosticSeverity::INFORMATION, FRAGMENT.into());
            by_file.entry(file.identity.clone()).or_default().push(note);
        }
        Self { snapshot, by_file }
    }

    pub fn has_errors(&self) -> bool {
        self.by_file.values().flatten().any(|it| it.severity == Some(DiagnosticSeverity::ERROR))
    }

    /// Adds the warnings of an earlier report that are on unchanged lines.
    pub fn keep_warnings_of(&mut self, earlier: &Self) {
        let is_warning = |it: &&Diagnostic| it.severity == Some(DiagnosticSeverity::WARNING);
        for (identity, diagnostics) in &earlier.by_file {
            let files = earlier.snapshot.file(identity).zip(self.snapshot.file(identity));
            let Some((old, new)) = files else { continue };
            let (shift, own) =
                (shift(old.read(), new.read()), self.by_file.entry(identity.clone()).or_default());
            for warning in diagnostics.iter().filter(is_warning) {
                if let Some(range) = shift(warning.range)
                    && own.iter().all(|it| it.range.start != range.start)
                {
                    own.push(Diagnostic { range, related_information: None, ..warning.clone() });
                }
            }
        }
    }

    /// The quick fixes for misspelt names in a range of a file.
    pub fn corrections(&self, uri: &Uri, identity: &Path, range: Range) -> Vec<CodeAction> {
        let touches = |it: &&Diagnostic| it.range.start <= range.end && range.start <= it.range.end;
        let action = |diagnostic: &Diagnostic| {
            let name = diagnostic.data.as_ref()?.as_str()?;
            let edits = vec![TextEdit::new(diagnostic.range, name.to_owned())];
            Some(CodeAction {
                title: format!("Change to `{name}`"),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostic.clone()]),
                edit: Some(WorkspaceEdit::new([(uri.clone(), edits)].into())),
                is_preferred: Some(true),
                ..CodeAction::default()
            })
        };
        self.by_file
            .get(identity)
            .into_iter()
            .flatten()
            .filter(touches)
            .filter_map(action)
            .collect()
    }
}

fn diagnostic(range: Range, severity: DiagnosticSeverity, message: String) -> Diagnostic {
    let (severity, source) = (Some(severity), Some("gainsay".into()));
    Diagnostic { range, severity, source, message, ..Diagnostic::default() }
}

/// The name that the help offers, if the diagnostic's place is just the misspelt name.
fn correction(diagnostic: &gainsay::Diagnostic) -> Option<&str> {
    let name = diagnostic.help()?.strip_prefix("did you mean `")?.strip_suffix("`?")?;
    let is_quoted = diagnostic.message().contains(&format!("`{}`", diagnostic.place()?.text()));
    (is_quoted && !name.contains(['`', ' '])).then_some(name)
}

/// Where a range of one text is in another, if it is before or after all the lines that differ.
fn shift(old: &Text, new: &Text) -> impl Fn(Range) -> Option<Range> + use<> {
    let (old_length, new_length) = (old.lines().len(), new.lines().len());
    let head = old.lines().zip(new.lines()).take_while(|(a, b)| a == b).count();
    let tail = old.lines().rev().zip(new.lines().rev()).take_while(|(a, b)| a == b).count();
    let tail = tail.min(old_length.min(new_length) - head);
    move |mut range| {
        if range.start.line as usize >= old_length - tail {
            for position in [&mut range.start, &mut range.end] {
                position.line = (position.line as usize + new_length - old_length) as u32;
            }
        } else if range.end.line as usize >= head {
            return None;
        }
        Some(range)
    }
}

/// What the editor shows now.
#[derive(Default)]
pub struct Published(BTreeMap<Uri, PublishDiagnosticsParams>);

impl Published {
    /// The notifications that bring the editor up to date. A file whose grammar is being checked
    /// keeps what it has. An open file hears of each of its versions, even if all is well.
    #[expect(
        clippy::mutable_key_type,
        reason = "a URI is ordered by its text, which never changes"
    )]
    pub fn update(&mut self, workspace: &Workspace) -> Vec<PublishDiagnosticsParams> {
        // By file: its version if it is open, and its diagnostics unless they are being worked out.
        let mut wanted = BTreeMap::<&Uri, (Option<i32>, Option<&[Diagnostic]>)>::new();
        for document in workspace.documents() {
            let project = workspace.home(&document.identity).filter(|it| it.is_reviewed());
            let diagnostics = project.map(|project| {
                let own = project.report.as_ref().and_then(|it| it.by_file.get(&document.identity));
                own.map_or(&[][..], Vec::as_slice)
            });
            wanted.insert(&document.uri, (Some(document.version), diagnostics));
        }
        let is_open = |file: &PathBuf| workspace.documents().iter().any(|it| it.identity == *file);
        for project in &workspace.projects {
            let Some(report) = &project.report else { continue };
            for (identity, diagnostics) in report.by_file.iter().filter(|(it, _)| !is_open(it)) {
                let Some(file) = report.snapshot.file(identity) else { continue };
                let diagnostics = project.is_reviewed().then_some(&diagnostics[..]);
                wanted.entry(&file.uri).or_insert((None, diagnostics));
            }
        }
        let gone = self.0.extract_if(.., |uri, _| !wanted.contains_key(uri));
        let gone = gone.filter(|(_, it)| !it.diagnostics.is_empty());
        let cleared = gone.map(|(uri, _)| PublishDiagnosticsParams::new(uri, Vec::new(), None));
        let mut notifications = Vec::from_iter(cleared);
        for (uri, (version, diagnostics)) in wanted {
            let Some(diagnostics) = diagnostics else { continue };
            if self
                .0
                .get(uri)
                .is_none_or(|it| it.version != version || it.diagnostics != diagnostics)
            {
                let new = PublishDiagnosticsParams::new(uri.clone(), diagnostics.to_vec(), version);
                self.0.insert(uri.clone(), new.clone());
                notifications.push(new);
            }
        }
        notifications
    }

    /// Makes sure that a file which has just been opened gets its diagnostics, whatever it had.
    pub fn renew(&mut self, uri: &Uri) {
        self.0.get_mut(uri).into_iter().for_each(|it| it.version = None);
    }
}
