//! What `why` has found, on a page: each tree that nearly was, beside the lines that stopped it.

use super::figure::{Figure, Shape};
use super::markup::{Escaped, is_right_to_left, isolated};
use super::page::{card, heading};
use crate::explain::report::{Explanation, Outcome, Report, ReportTree, Role, Violation, phrase};
use crate::render::explanation::remaining::{List, lists};
use crate::render::explanation::source::{Evidence, Excerpt};
use crate::render::explanation::{
    DOUBTFUL, INCOMPLETE, OUT_OF_BUDGET, pieces_title, repair_to_show, start_symbol_note, verdict,
    witness_to_show,
};
use crate::render::style::{Style, one_of};
use crate::source::Sources;

/// The explanations after these start folded.
const OPEN_EXPLANATIONS: usize = 3;

pub fn report_section(report: &Report, sources: &Sources) -> String {
    let section = Section { report, sources, keeps_backquotes: has_backquotes(report) };
    let (style, verdict, lead) = verdict(report);
    let class = match style {
        Style::Good => "good",
        Style::Bad => "bad",
        _ => "plain",
    };
    let verdict = format!("<span class=\"{class}\">{}</span>{lead}", section.prose(&verdict));
    let mut html = heading(&report.input, &verdict);
    html.extend(witness_to_show(report).map(|tree| card("The tree", &section.trees([tree]), true)));
    let lists = report.remaining.iter().flat_map(|it| lists(it, &report.words));
    html.extend(lists.map(|list| section.list(&list)));
    html.extend(report.explanations.iter().zip(1..).map(|(it, at)| section.explanation(it, at)));
    let notes =
        report.notes.iter().map(String::as_str).chain(report.is_doubtful.then_some(DOUBTFUL));
    html.extend(notes.map(|note| format!("<p class=\"note\">{}</p>\n", section.prose(note))));
    if let Some(lines) = start_symbol_note(report) {
        html += &format!("<p class=\"note\">{}</p>\n", section.prose(&lines.join(" ")));
    }
    if !report.pieces.is_empty() {
        html += &card(pieces_title(report), &section.trees(&report.pieces), true);
    }
    if report.out_of_budget {
        html += &format!("<p class=\"note\">{}</p>\n", section.prose(OUT_OF_BUDGET));
    }
    html
}

/// One violation that belongs to no report, with its lines of the grammar.
pub fn violation_html(violation: &Violation, sources: &Sources, words: &[String]) -> String {
    let report = Report { words: words.to_vec(), ..Report::default() };
    let keeps_backquotes = words.iter().any(|word| word.contains('`'));
    let section = Section { report: &report, sources, keeps_backquotes };
    let (title, evidence) = (section.title(violation), section.evidence(violation));
    format!("<div class=\"violation\"><p><b>{title}</b></p>{evidence}</div>\n")
}

/// Whether some backquote in the report's prose may be the user's own.
fn has_backquotes(report: &Report) -> bool {
    let violations = report.explanations.iter().flat_map(|it| &it.violations);
    let mut texts = violations.flat_map(|violation| {
        let places = violation.sources.iter().flat_map(|it| [&*it.place.file, &*it.place.text]);
        let names = violation.sources.iter().map(|source| source.owner.name.as_str());
        let values = violation.values.iter().chain(&violation.suggestions).map(String::as_str);
        places.chain(names).chain(values)
    });
    report.input.contains('`') || texts.any(|text| text.contains('`'))
}

struct Section<'s> {
    report: &'s Report,
    sources: &'s Sources,
    keeps_backquotes: bool,
}

impl Section<'_> {
    /// What stands in backquotes is code. What stands in quotes has its own direction of writing.
    fn prose(&self, text: &str) -> String {
        if self.keeps_backquotes {
            return Escaped(text).to_string();
        }
        let quotes = |plain: &str| {
            let pieces = plain.split('"').map(|piece| format!("<bdi>{}</bdi>", Escaped(piece)));
            Vec::from_iter(pieces).join("&quot;")
        };
        let pieces = text.split('`').enumerate().map(|(position, piece)| match position % 2 {
            0 if piece.contains('"') => quotes(piece),
            0 => Escaped(piece).to_string(),
            _ => format!("<code>{}</code>", Escaped(piece)),
        });
        pieces.collect()
    }

    fn words(&self, start: usize, end: usize) -> String {
        format!("“{}”", isolated("phrase", &phrase(&self.report.words, start, end)))
    }

    fn figure(&self, tree: &ReportTree, is_numbered: bool) -> String {
        let shape = Shape::of_report_tree(tree, &self.report.words, is_numbered);
        Figure::new(shape, &self.report.input).to_html()
    }

    fn trees<'t>(&self, trees: impl IntoIterator<Item = &'t ReportTree>) -> String {
        let figures = trees.into_iter().map(|tree| self.figure(tree, false));
        let direction = if is_right_to_left(&self.report.input) { "rtl" } else { "ltr" };
        format!("<div class=\"panes\" dir=\"{direction}\">{}</div>", String::from_iter(figures))
    }

    fn title(&self, violation: &Violation) -> String {
        let kind = violation.kind.name();
        format!("<span class=\"bad\">{kind}:</span> {}", self.prose(&violation.message))
    }

    fn explanation(&self, explanation: &Explanation, number: usize) -> String {
        let Explanation { violations, tree, .. } = explanation;
        let is_numbered = violations.len() > 1;
        let mut title = match &violations[..] {
            [only] => self.title(only),
            all => format!("{} things would have to give way", all.len()),
        };
        if let Some(tree) = tree.as_ref().filter(|_| self.report.outcome == Outcome::Listed) {
            title += &format!(" <span class=\"note\">{}</span>", self.words(tree.start, tree.end));
        }
        let sides = violations.iter().zip(1..).map(|(violation, position)| {
            let title = is_numbered
                .then(|| format!("<p><b>({position}) {}</b></p>", self.title(violation)));
            let evidence = self.evidence(violation);
            format!("<div class=\"violation\">{}{evidence}</div>\n", title.unwrap_or_default())
        });
        let repair = repair_to_show(self.report, explanation)
            .map(|it| format!("<p>Did you mean “{}”?</p>", isolated("phrase", it)))
            .unwrap_or_default();
        let more = if explanation.is_complete {
            String::new()
        } else {
            format!("<p class=\"note\">{INCOMPLETE}</p>")
        };
        let body = format!(
            "{repair}<div class=\"panes\">{}<div class=\"side\">{}{more}</div></div>",
            tree.as_ref().map(|tree| self.figure(tree, is_numbered)).unwrap_or_default(),
            String::from_iter(sides),
        );
        card(&format!("{number}. {title}"), &body, number <= OPEN_EXPLANATIONS)
    }

    fn evidence(&self, violation: &Violation) -> String {
        let mut html = String::new();
        if !violation.suggestions.is_empty() {
            let question = format!("Did you mean {}?", one_of(&violation.suggestions));
            html += &format!("<p>{}</p>", self.prose(&question));
        }
        let evidence = Evidence::new(violation, self.sources, &self.report.words, true);
        html.extend(evidence.excerpts.iter().map(|excerpt| self.excerpt(excerpt)));
        for line in &evidence.mentions {
            html += &format!("<p class=\"note mention\">{}</p>", self.prose(line));
        }
        html
    }

    fn excerpt(&self, excerpt: &Excerpt) -> String {
        let runs = excerpt.runs.iter().map(|(text, is_marked)| match is_marked {
            true => format!("<mark>{}</mark>", Escaped(text)),
            false => Escaped(text).to_string(),
        });
        format!(
            "<div class=\"excerpt{}\"><p>{}</p><div class=\"source\"><p class=\"note\">{}</p>\
             <pre>{}</pre></div></div>\n",
            if excerpt.role == Role::Constraint { " constraint" } else { "" },
            self.prose(&excerpt.caption),
            self.prose(&excerpt.place),
            String::from_iter(runs),
        )
    }

    fn list(&self, list: &List) -> String {
        let items = list.lines.iter().map(|line| {
            let (subject, detail) = (Escaped(&line.subject), Escaped(&line.detail));
            format!("<li><code>{subject}</code> {detail} {}</li>", isolated("note", &line.place))
        });
        let mut body = format!("<ul class=\"items\">{}</ul>", String::from_iter(items));
        body.extend(
            list.note.iter().map(|note| format!("<p class=\"note\">{}</p>", self.prose(note))),
        );
        card(&list.title, &body, true)
    }
}
