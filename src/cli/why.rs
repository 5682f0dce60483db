//! `gainsay why`

use std::ops::Range;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, value_parser};
use gainsay::corpora::{CorpusLayout, Treebank};
use gainsay::{Explainer, Grammar, Question, ViolationKind, WhyPage};

use super::arguments::Parsing;
use super::failure::Failure;
use super::input::CorpusFlags;
use super::output::{print, print_line};
use super::progress::Progress;
use super::{Common, Outcome, Verdict, input, load};

const EXAMPLES: &str = "\
Examples:
  gainsay why \"Kim sleep.\"                            the analyses that come nearest
  gainsay why \"Kim saw the man with a dog.\"           what tells its readings apart
  gainsay why --as-in before.jsonl \"Kim sleeps.\"      what has broken the tree that it had
  gainsay why --like \"Kim sleeps.\" \"Lee snore.\"       why not with the tree of that sentence
  gainsay why --rule head-complement \"sees she\"       why not this rule over these words
  gainsay why --bracket \"[Kim sees] her.\"             why not this phrase
  gainsay why --negations \"Kim sleep.\"                each negative constraint that stopped an edge
  gainsay why --format html \"Kim sleep.\" > why.html   the answer as a page, with drawn trees
  gainsay why --corpus judgments.txt                  what each does over a corpus";

/// Say why sentences have no reading
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = ArgGroup::new("question"), group = ArgGroup::new("spanned").args(["rule", "negations"]))]
#[command(mut_arg("max_results", |it| it.help("Give at most N explanations [default: 3]")))]
#[command(mut_arg("no_count", |it| it.hide(true)))]
pub struct Args {
    /// Each in quotes; without any, the lines of standard input
    pub sentences: Vec<String>,
    /// Ask why this rule does not apply, over --span or over the whole sentence
    #[arg(long, value_name = "NAME", group = "question")]
    rule: Option<String>,
    /// Ask why no reading has the phrases in brackets, as in "[a b] c"
    #[arg(long, value_name = "SENTENCE", group = "question", conflicts_with_all = ["sentences", "yy"])]
    bracket: Option<String>,
    /// Ask where the sentence's tree in an earlier run now fails: records, a profile or a treebank
    #[arg(long, value_name = "RUN", group = "question")]
    as_in: Option<PathBuf>,
    /// Ask where the tree of this similar sentence, which parses, fails with the sentence's words
    #[arg(long, value_name = "SENTENCE", group = "question")]
    like: Option<String>,
    /// Keep only the readings that have this discriminant, such as head-complement@1:4
    #[arg(long, value_name = "CHOICE", conflicts_with = "question")]
    pub accept: Vec<String>,
    /// Keep only the readings that lack this discriminant
    #[arg(long, value_name = "CHOICE", conflicts_with = "question")]
    pub reject: Vec<String>,
    /// List each negative constraint that stopped an edge
    #[arg(long, group = "question")]
    negations: bool,
    /// Say what each negative constraint does over a corpus with judgments
    #[arg(long, value_name = "FILE", group = "question", conflicts_with = "sentences")]
    corpus: Option<PathBuf>,
    /// The words from position I to position J: 0:2 is the first two
    #[arg(long, value_name = "I:J", value_parser = span, requires = "spanned")]
    span: Option<Range<usize>>,
    /// List only negative constraints of these kinds
    #[arg(long, value_delimiter = ',', value_parser = negative_kind(), requires = "negations")]
    kind: Vec<ViolationKind>,
    /// List only those of this word, rule, root, type, template, constraint or default
    #[arg(long, requires = "negations")]
    name: Option<String>,
    /// Search with N times the usual budget
    #[arg(long, value_name = "N", default_value = "1", value_parser = value_parser!(u16).range(1..=1000))]
    effort: u16,
    /// Give every explanation, with the clues that it was ranked by
    #[arg(long, hide = true)]
    clues: bool,
    /// How to write the answers
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    pub parsing: Parsing,
    #[command(flatten)]
    layout: CorpusFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Html,
}

impl Args {
    /// Whether the question leaves the sentences to be given.
    pub fn takes_sentences(&self) -> bool {
        self.bracket.is_none() && self.corpus.is_none()
    }
}

pub fn run(args: &Args, common: &Common) -> Outcome {
    run_with(args, common, load::grammar(common)?)
}

pub fn run_with(args: &Args, common: &Common, grammar: &Grammar) -> Outcome {
    if args.corpus.is_some() && args.format == Format::Html {
        return Err(Failure::new("`--corpus` has no `--format html`; it has `text` and `json`"));
    }
    let bracketed = args.bracket.as_deref().map(Question::brackets).transpose()?;
    if let Some(path) = &args.corpus {
        let corpus = input::corpus(path, &args.layout, &args.parsing, common)?;
        let (explainer, progress) = (explainer(args, common, grammar)?, Progress::new(path, true));
        let report = explainer.report_on(progress.follow(corpus, common))?;
        drop(progress);
        match args.format {
            Format::Json => print_line(report.to_json())?,
            _ => print(report.to_text(common.view()))?,
        }
        return Ok(Verdict::Yes);
    }
    if args.layout.layout() != CorpusLayout::default() {
        return Err(Failure::new(format!("`{}` needs `--corpus`", args.layout.layout())));
    }
    let (explainer, span) = (explainer(args, common, grammar)?, args.span.clone());
    let (question, sentences): (_, Box<dyn Iterator<Item = _>>) = match bracketed {
        Some((question, sentence)) => (question, Box::new([Ok(sentence)].into_iter())),
        None => {
            let question = match &args.rule {
                Some(name) => Question::rule(name, span),
                None if !(args.accept.is_empty() && args.reject.is_empty()) => {
                    Question::choose(&args.accept, &args.reject)
                }
                None if args.negations => {
                    Question::negations(&args.kind, args.name.as_deref(), span)
                }
                None => args.like.as_deref().map_or_else(Question::reading, Question::like),
            };
            (question, input::sentences(&args.sentences, common)?)
        }
    };
    let treebank = args.as_in.as_ref().map(Treebank::open).transpose()?;
    let (view, mut page) = (common.view(), WhyPage::new());
    for (position, sentence) in sentences.enumerate() {
        let input = args.parsing.input(sentence?);
        let why = match &treebank {
            Some(treebank) => explainer.ask_as_in(&input, treebank)?,
            None => explainer.ask(&input, &question)?,
        };
        let gap = if position == 0 { "" } else { "\n" }.to_owned();
        match args.format {
            Format::Json => print_line(why.to_json())?,
            Format::Text => print(gap + &why.to_text(view))?,
            Format::Html => page.add(&why),
        }
    }
    if args.format == Format::Html {
        print(page.finish())?;
    }
    Ok(Verdict::Yes)
}

fn explainer(args: &Args, common: &Common, grammar: &Grammar) -> Result<Explainer, Failure> {
    let mut parser = args.parsing.parser(grammar)?;
    // The search for near misses aims at the grammar's own roots, so it needs a grammar with this one.
    if let Some(root) = &args.parsing.root {
        let rooted = load::open_with(common, &load::loader(common).with_roots([root]));
        parser = args.parsing.parser(&rooted.map_err(|error| load::rejection(&error, common))?)?;
    }
    let explainer = Explainer::new(&parser).with_effort(args.effort.into()).with_clues(args.clues);
    Ok(args.parsing.max_results.into_iter().fold(explainer, Explainer::with_count))
}

pub fn span(text: &str) -> Result<Range<usize>, String> {
    let ends =
        text.split_once(':').and_then(|(start, end)| Some(start.parse().ok()?..end.parse().ok()?));
    ends.filter(|span| span.start < span.end)
        .ok_or_else(|| "expected two rising positions, such as 0:2 for the first two words".into())
}

fn negative_kind() -> impl TypedValueParser<Value = ViolationKind> {
    const KINDS: [(&str, ViolationKind); 5] = [
        ("negated-type", ViolationKind::NegatedType),
        ("inhibited-feature", ViolationKind::InhibitedFeature),
        ("disagreement", ViolationKind::Disagreement),
        ("negation", ViolationKind::Negation),
        ("implication", ViolationKind::Implication),
    ];
    PossibleValuesParser::new(KINDS.map(|(name, _)| name)).try_map(|text| {
        KINDS.into_iter().find(|(name, _)| *name == text).map(|it| it.1).ok_or("no such kind")
    })
}
