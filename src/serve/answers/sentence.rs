//! A sentence's readings, why it has none, and what a reading means.

use gainsay::{Explainer, Parse, Parser, Question, Status, Tree};
use serde_json::{Value, json};

use super::{Answer, Context, Refusal};

/// The most readings that one page lists.
const MAX_LISTED: usize = 500;

impl Context<'_> {
    /// The readings that the question's choices leave.
    fn parse(&self) -> Result<Parse<'static>, Refusal> {
        let (loaded, question) = (self.loaded()?, &self.question);
        if !question.accepted.is_empty() || !question.rejected.is_empty() {
            return Ok(self.selection()?.parse().clone());
        }
        loaded.parses.get_or_make(self.key(), &self.canceller, || {
            let parse = self.parser()?.parse_input(&self.input())?;
            self.workbench.remember(&parse);
            Ok(parse)
        })
    }

    /// All that a list of readings depends on.
    pub(super) fn key(&self) -> String {
        let super::Question { sentence, accepted, rejected, count, .. } = &self.question;
        format!("{:?}", (sentence, accepted, rejected, count))
    }

    pub(super) fn parser(&self) -> Result<Parser<'static>, Refusal> {
        let count = self.question.count.map(|count| count.clamp(1, MAX_LISTED));
        Ok(self.loaded()?.parser_listing(&self.workbench.setup, count)?)
    }

    pub(super) fn reading(&self) -> Result<Tree, Refusal> {
        let parse = self.parse()?;
        let reading = parse.readings().nth(self.question.reading).map(|it| it.tree());
        reading.ok_or_else(|| "the sentence has no such reading".into())
    }
}

pub fn parse(context: &Context<'_>) -> Answer {
    Ok(parse_json(&context.parse()?))
}

pub fn parse_json(parse: &Parse<'_>) -> Value {
    let readings =
        parse.readings().map(|it| json!({ "treeHtml": it.tree().to_html(), "score": it.score() }));
    json!({
        "isGivenUp": parse.status() == Status::Limit,
        "count": parse.count().map(|count| count.to_string()),
        "atLeast": parse.count_at_least().to_string(),
        "hasMore": parse.count() != Some(parse.readings().len() as u128) && parse.readings().len() < MAX_LISTED,
        "notes": Vec::from_iter(parse.limit().into_iter().chain(parse.warning())),
        "readings": Vec::from_iter(readings),
    })
}

pub fn why(context: &Context<'_>) -> Answer {
    let explainer = Explainer::new(&context.loaded()?.parser).with_effort(context.question.effort);
    let (why, is_as_before) = match context.question.afresh {
        true => (explainer.ask(&context.input(), &Question::reading())?, false),
        false => {
            context.workbench.explain(&explainer, context.sentence().text(), &context.input())?
        }
    };
    Ok(json!({ "whyHtml": why.to_html(), "isAsBefore": is_as_before }))
}

pub fn meaning(context: &Context<'_>) -> Answer {
    let tree = context.reading()?;
    let term = tree.term().map(|term| term.unwrap_or_else(|cause| format!("no term: {cause}")));
    Ok(json!({ "mrsHtml": tree.meaning().map(|mrs| mrs.to_html()), "term": term }))
}

pub fn generate(context: &Context<'_>) -> Answer {
    let meaning = context.reading()?.meaning().ok_or("the reading has no MRS")?;
    let generator = context.loaded()?.generator.clone().cancelled_by(&context.canceller);
    let generation = generator.generate(&meaning)?;
    let obstacles = generation.obstacles().iter().map(ToString::to_string);
    Ok(json!({
        "sentences": Vec::from_iter(generation.sentences().iter().map(|it| it.text())),
        "hasMore": generation.has_more(),
        "notes": Vec::from_iter(obstacles.chain(generation.limit().map(Into::into))),
    }))
}
