//! One sentence's answer, laid out as ACE lays it out. Two blank lines end it.

use std::path::Path;
use std::time::Instant;

use super::Args;
use crate::corpus::{Line, Reader};
use crate::grammar::Compiled;
use crate::lexical::token::Token;
use crate::render::labels::{LabelledTree, Labeller};
use crate::syntax::ast::Role;
use crate::unify::Unifier;
use crate::{Reading, Status};

pub struct Answer {
    pub text: String,
    /// For standard error.
    pub note: Option<String>,
    pub is_parsed: bool,
}

pub fn run_note(source: &Path, grammar: &Compiled) -> String {
    let lexical = grammar.rules.iter().filter(|rule| rule.is_lexical).count();
    format!(
        "NOTE: tsdb run: (:application . \"gainsay\") (:grammar . {}) (:avms . {}) (:lexicon . {}) \
         (:lrules . {lexical}) (:rules . {})",
        quoted(&source.to_string_lossy()),
        grammar.signature.types.count(),
        grammar.lexicon.iter().len(),
        grammar.rules.len() - lexical,
    )
}

pub fn answer(
    args: &Args,
    reader: &Reader<'_>,
    labeller: &Labeller<'_>,
    line: &Line,
    is_parallel: bool,
) -> Answer {
    let started = Instant::now();
    let tokens = reader.tokens(line);
    let initial = tokens.clone().unwrap_or_default();
    let parse = reader.parser.parse_tokens(tokens, is_parallel);
    let is_parsed = parse.status() == Status::Parsed;
    let count = parse.count().unwrap_or(parse.readings().len() as u128);
    let complaint = reader.complaint(&parse);
    let tree =
        |reading: Reading<'_>| brackets(&labeller.tree(parse.names(), &parse.tokens, reading.tree));
    let time = || {
        let milliseconds = started.elapsed().as_millis();
        format!("(:total . {milliseconds}) (:treal . {milliseconds})")
    };

    if args.tsdb_stdout {
        let result = |(number, reading): (usize, Reading<'_>)| {
            let mrs = reading.mrs().map(|mrs| format!(" (:mrs . {})", quoted(&mrs)));
            let tree = args.report_labels.then(|| format!(" (:tree . {})", quoted(&tree(reading))));
            format!(
                "((:result-id . {number}) (:derivation . {}){}{} (:flags ((:ascore . {:.6}))))",
                quoted(&derivation(args, reading)),
                mrs.unwrap_or_default(),
                tree.unwrap_or_default(),
                reading.score(),
            )
        };
        let text = format!(
            "(:ninputs . {}) (:p-input . {}) (:ntokens . {}) (:p-tokens . {}) (:results . ({})) \
             (:readings . {count}) (:pedges . {}) {}{}\n\n\n",
            initial.len(),
            quoted(&yy(&initial)),
            parse.tokens.len(),
            quoted(&yy(&parse.tokens)),
            Vec::from_iter(parse.readings().enumerate().map(result)).join(" "),
            parse.edges,
            time(),
            complaint.map_or_else(String::new, |it| format!(" (:error . {})", quoted(&it))),
        );
        return Answer { text, note: None, is_parsed };
    }

    let mut lines = Vec::new();
    if !args.count_only && (!is_parsed || !args.quiet) {
        lines.push(format!("{}: {}", if is_parsed { "SENT" } else { "SKIP" }, line.text));
    }
    for reading in parse.readings() {
        let mrs = reading.meaning();
        let mrs = mrs.map(|mrs| if args.formatted { format!("{mrs:#}") } else { mrs.to_string() });
        let tree = if args.report_labels { tree(reading) } else { derivation(args, reading) };
        // A blank line would end the answer, so a reading with no MRS keeps its tree.
        lines.push(match mrs {
            Some(mrs) if args.no_trees => mrs,
            mrs => format!("{} ;  {tree}", mrs.unwrap_or_default()),
        });
    }
    lines.extend(args.tsdb_notes.then(|| format!("NOTE: tsdb parse: {}", time())));
    let text = if lines.is_empty() { String::new() } else { lines.join("\n") + "\n\n\n" };
    let note = complaint
        .unwrap_or_else(|| format!("{count} readings, added {} edges to chart", parse.edges));
    Answer { text, note: Some(format!("NOTE: {note}")), is_parsed }
}

fn derivation(args: &Args, reading: Reading<'_>) -> String {
    let grammar = reading.parse.grammar;
    let root = || {
        let mut unifier = Unifier::new(&grammar.signature);
        let sign = unifier.load(reading.tree.signs.first()?.graph());
        grammar.instances(Role::Root).find(|root| {
            root.alternatives.iter().any(|root| {
                unifier.probe(|unifier| {
                    let root = unifier.load(root.graph());
                    unifier.unify(sign, root)
                })
            })
        })
    };
    match args.rooted_derivations.then(root).flatten() {
        Some(root) => format!("({} {})", root.name, reading.derivation()),
        None => reading.derivation(),
    }
}

fn brackets(tree: &LabelledTree) -> String {
    match tree {
        LabelledTree::Words(words) => format!("({})", quoted(words)),
        LabelledTree::Node { label, children, .. } => {
            let children = children.iter().map(|child| format!(" {}", brackets(child)));
            format!("({}{})", quoted(label), String::from_iter(children))
        }
    }
}

fn yy(tokens: &[Token]) -> String {
    let written = tokens.iter().zip(1..).map(|(Token { start, end, from, to, form, .. }, id)| {
        format!("({id}, {start}, {end}, <{from}:{to}>, 1, {}, 0, \"null\")", quoted(form))
    });
    Vec::from_iter(written).join(" ")
}

/// As a Lisp string on one line.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace(['\n', '\r'], " "))
}
