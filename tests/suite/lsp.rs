//! `gainsay lsp`, driven as an editor drives it.

mod completion;
mod diagnostics;
mod discovery;
mod editor;
mod navigation;
mod protocol;
mod recovery;

use crate::support::{Scratch, project_path};

const GSY: &str = "\
enum case { nom, acc }
enum num { sg, pl }
type head;
/// What a sentence is about.
type noun := head & [CASE case, NUM num];
type verb := head & [AUX num];
type sign := [HEAD head, ARGS? list];
template Noun(number) := [HEAD noun & [NUM number]];
rule clause: [HEAD verb] -> [HEAD.NUM #n], [HEAD.AUX #n];
root sentence := [HEAD verb];
word \"kim\" := Noun(sg) & [HEAD.CASE nom];
word walk_v \"walks\" := [HEAD.AUX sg];
";

const NLTK: &str = "\
% start S
S -> NP[NUM=?n] VP[NUM=?n, TENSE=past]
NP[NUM=sg, +PROPER] -> 'kim'
NP[NUM=pl] -> 'cats' | 'dogs'
VP[TENSE=past] -> 'slept'
";

/// A folder with a copy of one of the project's grammars, in a folder whose name has a space.
fn copy_of(grammar: &str) -> Scratch {
    let (scratch, source) = (Scratch::new(), project_path("grammars").join(grammar));
    let mut pending = vec![source.clone()];
    while let Some(path) = pending.pop() {
        match std::fs::read_dir(&path) {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => {
                let name = path.strip_prefix(&source).unwrap().display();
                scratch.write(&format!("my grammar/{name}"), std::fs::read(&path).unwrap());
            }
        }
    }
    scratch
}
