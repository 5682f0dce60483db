//! Feature matrices that fold.

use super::markup::{Escaped, isolated};
use crate::grammar::Names;
use crate::render::matrix::{Content, Matrix, Row, TypeName, Value};
use crate::render::matrix_text::{clause_source, clause_text, is_one_line};

/// A matrix starts unfolded to the greatest depth at which it shows no more rows than this.
const MAX_OPEN_ROWS: usize = 45;

pub fn matrix_html(matrix: &Matrix, names: Names<'_>) -> String {
    draw(matrix, names, false)
}

/// The same, where each feature and each plain value is a button with its dotted path as `data-path`.
pub fn matrix_html_with_paths(matrix: &Matrix, names: Names<'_>) -> String {
    draw(matrix, names, true)
}

fn draw(matrix: &Matrix, names: Names<'_>, has_paths: bool) -> String {
    let mut rows = Vec::new();
    matrix.roots.iter().for_each(|root| count_rows(root, 0, &mut rows));
    let totals = rows.iter().scan(0, |total, rows| {
        *total += rows;
        Some(*total)
    });
    let open_depth = totals.take_while(|&total| total <= MAX_OPEN_ROWS).count().max(1);
    let name = |feature| names.grammar.signature.feature_name(feature).as_str();
    let list_features = names.grammar.layout.list.map(|it| it.map(name)).unwrap_or_default();
    let html = "<div class=\"scope\">".into();
    let mut pen = Pen { html, open_depth, has_paths, path: Vec::new(), list_features };
    matrix.roots.iter().for_each(|root| pen.value(root, 0));
    if !matrix.clauses.is_empty() {
        pen.html += "<ul class=\"clauses\">";
        for clause in &matrix.clauses {
            pen.html += &format!(
                "<li class=\"{}\">{} {}</li>",
                if clause.conclusions.is_empty() { "no" } else { "then" },
                Escaped(&clause_text(clause, &[])),
                isolated("mark", &format!("// {}", clause_source(clause, names))),
            );
        }
        pen.html += "</ul>";
    }
    pen.html + "</div>"
}

/// Adds up how many rows stand at each depth.
fn count_rows(value: &Value, depth: usize, counts: &mut Vec<usize>) {
    match &value.content {
        Content::Seen => {}
        Content::Node { rows, .. } => {
            counts.resize(counts.len().max(depth + 1), 0);
            counts[depth] += rows.len();
            rows.iter().flat_map(|row| &row.value).for_each(|it| count_rows(it, depth + 1, counts));
        }
        Content::List { members, rest } => {
            members.iter().chain(rest.as_deref()).for_each(|it| count_rows(it, depth, counts));
        }
    }
}

/// Whether there is a negated type or an inhibited feature anywhere in a value.
fn denies(value: &Value) -> bool {
    match &value.content {
        Content::Seen => false,
        Content::Node { ty, rows } => ty.as_ref().is_some_and(|ty| ty.is_negated) || any_deny(rows),
        Content::List { members, rest } => members.iter().chain(rest.as_deref()).any(denies),
    }
}

fn any_deny(rows: &[Row]) -> bool {
    rows.iter().any(|row| row.value.as_ref().is_none_or(denies))
}

fn type_html(ty: &TypeName) -> String {
    let class = match ty {
        TypeName { is_negated: true, .. } => "no",
        TypeName { is_string: true, .. } => "string",
        _ => "type",
    };
    isolated(class, &ty.text)
}

struct Pen<'m> {
    html: String,
    open_depth: usize,
    has_paths: bool,
    /// The features that lead to what is being drawn.
    path: Vec<&'m str>,
    /// `FIRST` and `REST`, as the grammar calls them.
    list_features: [&'m str; 2],
}

impl<'m> Pen<'m> {
    /// Writes HTML that stands for the value at the current path.
    fn at_path(&mut self, html: &str) {
        if self.has_paths {
            let path = self.path.join(".");
            self.html += &format!("<button data-path=\"{}\">{html}</button>", Escaped(&path));
        } else {
            self.html += html;
        }
    }

    fn mark(&mut self, mark: &str) {
        self.html += &format!("<span class=\"mark\">{mark}</span>");
    }

    fn value(&mut self, value: &'m Value, depth: usize) {
        self.html += "<div class=\"value\">";
        self.tagged(value, depth);
        self.html += "</div>";
    }

    fn tagged(&mut self, value: &'m Value, depth: usize) {
        if let Some(tag) = value.tag {
            self.html += &format!("<button class=\"tag\" data-tag=\"{tag}\">{tag}</button>");
        }
        match &value.content {
            Content::Node { ty, rows } if !rows.is_empty() => self.rows(ty.as_ref(), rows, depth),
            Content::Node { ty: Some(ty), .. } => self.at_path(&type_html(ty)),
            Content::Node { .. } if value.tag.is_none() => self.mark("[ ]"),
            Content::Node { .. } | Content::Seen => {}
            Content::List { members, .. } if members.is_empty() => {
                self.at_path(&isolated("mark", "⟨ ⟩"))
            }
            Content::List { members, rest } => self.list(members, rest.as_deref(), depth),
        }
    }

    fn rows(&mut self, ty: Option<&TypeName>, rows: &'m [Row], depth: usize) {
        self.html += &format!(
            "<details class=\"avm{}\"{}><summary>{}</summary><div class=\"rows\">",
            if any_deny(rows) { " denies" } else { "" },
            if depth < self.open_depth { " open" } else { "" },
            ty.map(type_html).unwrap_or_default(),
        );
        for Row { feature, value } in rows {
            self.path.push(feature);
            match value {
                Some(value) => {
                    self.at_path(&format!("<bdi>{}</bdi>", Escaped(feature)));
                    self.value(value, depth + 1);
                }
                None => self.at_path(&isolated("no", &format!("~{feature}"))),
            }
            self.path.pop();
        }
        self.html += "</div></details>";
    }

    fn list(&mut self, members: &'m [Value], rest: Option<&'m Value>, depth: usize) {
        let is_flat = members.iter().chain(rest).all(is_one_line);
        self.html += if is_flat { "<div class=\"list\">" } else { "<div class=\"list tall\">" };
        let marks = std::iter::once("⟨").chain(std::iter::repeat(","));
        let mut items = marks.zip(members).chain(rest.map(|rest| (".", rest))).peekable();
        let ([to_first, to_rest], start) = (self.list_features, self.path.len());
        while let Some((mark, value)) = items.next() {
            self.html += "<div class=\"value\">";
            self.mark(mark);
            self.path.extend((mark != ".").then_some(to_first));
            self.tagged(value, depth);
            self.path.pop();
            self.path.push(to_rest);
            if items.peek().is_none() {
                self.mark("⟩");
            }
            self.html += "</div>";
        }
        self.path.truncate(start);
        self.html += "</div>";
    }
}
