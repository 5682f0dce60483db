//! Other questions than why a sentence has no reading, and the same over a whole corpus.

use std::fmt;
use std::ops::Range;

use super::corpora::{Corpus, CorpusError, Sentence, Treebank};
use super::{Grammar, Input, InputError, Parser, View, ViolationKind, Why};
use crate::base::with_deep_stack;
use crate::chart::Pipeline;
use crate::corpus::layout::Purpose;
use crate::corpus::{Judged, Line, tokens_of};
use crate::explain::discriminants::Choices;
use crate::explain::{self, CorpusReport, Filter, read_brackets};
use crate::render::explanation::corpus_report::corpus_report_text;
use crate::render::picture::{Page, report_section};

/// What to ask an [`Explainer`] about a sentence.
#[derive(Clone, Debug, Default)]
pub struct Question(pub(super) explain::Question);

impl Question {
    /// Why it has no reading, or what tells its readings apart. This is the default.
    pub fn reading() -> Self {
        Self::default()
    }

    /// Why a rule does not apply over a span of words, or else over the whole sentence.
    pub fn rule(name: impl Into<String>, span: Option<Range<usize>>) -> Self {
        Self(explain::Question::Rule(name.into(), span))
    }

    /// Why no reading has the phrases in brackets, as in `[a b] c`. With it comes the bare sentence.
    pub fn brackets(bracketed: &str) -> Result<(Self, Sentence), InputError> {
        let read = read_brackets(&Line::new(1, bracketed).text);
        let (text, ranges) = read.map_err(|error| InputError::BadQuestion(error.to_string()))?;
        let sentence = Sentence::of(Line { text, ..Line::new(1, "") }, Default::default());
        Ok((Self(explain::Question::Brackets(ranges)), sentence))
    }

    /// Where a derivation of the sentence, in UDF, fails.
    pub fn as_in(derivation: &str) -> Result<Self, InputError> {
        let question = explain::Question::as_in(derivation);
        question.map(Self).map_err(|error| InputError::BadQuestion(error.to_string()))
    }

    /// Where the tree of a similar sentence, which parses, fails with the words of this one.
    pub fn like(similar: &str) -> Self {
        Self(explain::Question::Like(Line::new(1, similar).text))
    }

    /// What is left of its readings if they must have the `accepted` discriminants, and must not have
    /// the `rejected`. Each is written as `why` lists it, such as `head-complement@1:4`.
    pub fn choose(accepted: &[impl AsRef<str>], rejected: &[impl AsRef<str>]) -> Self {
        let accepted = accepted.iter().map(|it| it.as_ref().to_owned()).collect();
        let rejected = rejected.iter().map(|it| it.as_ref().to_owned()).collect();
        Self(explain::Question::Choose(Choices { accepted, rejected }))
    }

    /// Which negative constraints stopped an edge. Each argument that is given narrows the list: to
    /// some kinds, to the constraints of one definition, and to the edges within a span.
    pub fn negations(
        kinds: &[ViolationKind],
        definition: Option<&str>,
        span: Option<Range<usize>>,
    ) -> Self {
        let filter = Filter { kinds: kinds.to_vec(), name: definition.map(Into::into), span };
        Self(explain::Question::Negations(filter))
    }
}

/// The debugger, with more choices than [`Parser::why`] has.
///
/// ```
/// use gainsay::{Explainer, Grammar, Parser, Question};
///
/// let text = "S -> NP[NUM=?n] V[NUM=?n]\nNP[NUM=sg] -> 'kim'\nV[NUM=pl] -> 'sleep'";
/// let explainer = Explainer::new(&Parser::new(&Grammar::from_text("g.fcfg", text)?));
/// let why = explainer.with_count(1).ask(&"kim sleep".into(), &Question::reading())?;
/// assert_eq!(why.explanations().len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Explainer {
    parser: Parser<'static>,
    count: Option<usize>,
    effort: usize,
    shows_clues: bool,
}

impl Explainer {
    /// One that parses as this parser does.
    pub fn new(parser: &Parser<'_>) -> Self {
        Self { parser: parser.to_static(), count: None, effort: 1, shows_clues: false }
    }

    /// Gives at most this many explanations, and at least one. The default is 3.
    pub fn with_count(self, count: usize) -> Self {
        Self { count: Some(count.max(1)), ..self }
    }

    /// Searches with this many times the usual budget, from 1 to 1,000.
    pub fn with_effort(self, effort: usize) -> Self {
        Self { effort: effort.clamp(1, 1_000), ..self }
    }

    /// For `benches/slips`, which fits the ranking: gives every explanation, and its clues in the JSON.
    #[doc(hidden)]
    pub fn with_clues(self, shows_clues: bool) -> Self {
        Self { shows_clues, ..self }
    }

    /// Answers a question about one sentence.
    pub fn ask(&self, input: &Input, question: &Question) -> Result<Why<'static>, InputError> {
        let report = self.parser.run(input, |grammar, pipeline, tokens| {
            let explainer = self.for_pipeline(grammar, pipeline);
            with_deep_stack(|| explainer.explain(&input.to_text(), tokens, &question.0))
        })?;
        let report = report.map_err(|error| InputError::BadQuestion(error.to_string()))?;
        Ok(Why::new(self.parser.grammar(), report))
    }

    /// Says where the tree that a treebank has for a sentence fails. If it has none, the answer says
    /// so, and is about the sentence alone.
    pub fn ask_as_in(
        &self,
        input: &Input,
        treebank: &Treebank,
    ) -> Result<Why<'static>, InputError> {
        let (sentence, name) = (input.to_text(), treebank.path.display());
        let Some(derivation) = treebank.derivation(&sentence) else {
            let mut why = self.ask(input, &Question::reading())?;
            why.report.notes.push(format!("`{name}` has no tree for this sentence."));
            return Ok(why);
        };
        let question = explain::Question::as_in(derivation)
            .map_err(|error| InputError::BadQuestion(format!("{name}: \"{sentence}\": {error}")))?;
        self.ask(input, &Question(question))
    }

    /// Finds what each negative constraint does over a corpus with judgments.
    pub fn report_on(&self, corpus: Corpus) -> Result<ConstraintReport, CorpusError> {
        let blocks = corpus.0.read(Purpose::Judgments);
        let (format, mut progress) = (blocks.origin.sentence_format, blocks.progress(0));
        self.parser.with_pipeline(|grammar, pipeline| {
            with_deep_stack(|| {
                let explainer = self.for_pipeline(grammar, pipeline);
                let mut report = explainer.corpus_report();
                for line in blocks.lines() {
                    if let Judged::Sentence(judgment, line) = Judged::read(line?) {
                        let tokens = tokens_of(pipeline.grammar, &line, format);
                        let sentence = explain::Sentence { line: line.number, input: line.text };
                        explainer.count_in(&mut report, sentence, judgment.is_good(), tokens);
                    }
                    progress.advance();
                }
                Ok(ConstraintReport(report))
            })
        })
    }

    fn for_pipeline<'p, 'g>(
        &self,
        grammar: &'g Grammar,
        pipeline: &'p Pipeline<'g>,
    ) -> explain::Explainer<'p, 'g> {
        let mut explainer = explain::Explainer::new(pipeline, &grammar.explain_cache);
        explainer.count = self.count.unwrap_or(explainer.count);
        explainer.effort = self.effort;
        explainer.shows_clues = self.shows_clues;
        explainer
    }
}

/// For each negative constraint, the bad sentences that it keeps out and the good ones that it blocks.
#[derive(Debug)]
pub struct ConstraintReport(CorpusReport);

impl ConstraintReport {
    /// As `gainsay why --corpus` prints it.
    pub fn to_text(&self, view: View) -> String {
        corpus_report_text(&self.0, view.palette())
    }

    /// The same as one line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.0).expect("a report has only strings as keys")
    }
}

/// The answers about any number of sentences, as one web page with drawn trees.
#[derive(Default)]
pub struct WhyPage(Page);

impl WhyPage {
    /// One with no sentence yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a sentence with its answer.
    pub fn add(&mut self, why: &Why<'_>) {
        let sources = &why.grammar.compiled.sources;
        self.0.add(&why.report.input, &with_deep_stack(|| report_section(&why.report, sources)));
    }

    /// The HTML.
    pub fn finish(self) -> String {
        self.0.finish()
    }
}

impl fmt::Debug for WhyPage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("WhyPage").finish_non_exhaustive()
    }
}
