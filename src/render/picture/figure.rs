//! Lays a tree out, with its words on one line, and draws it in SVG.

use unicode_width::UnicodeWidthChar;

use super::markup::{Escaped, is_right_to_left};
use crate::chart::labels::LabelledTree;
use crate::explain::report::{ReportTree, phrase};
use crate::render::explanation::tree::matters;

/// The colours and the look of a tree.
pub const STYLE: &str = include_str!("figure.css");

// In pixels. The sizes of the fonts are also in the style sheet.
const LABEL_SIZE: f32 = 15.0;
const NAME_SIZE: f32 = 11.0;
const WORD_SIZE: f32 = 16.0;
const LABEL_HEIGHT: f32 = 22.0;
const NAME_HEIGHT: f32 = 12.0;
const BRANCH_HEIGHT: f32 = 18.0;
const PADDING: f32 = 7.0;
const GAP: f32 = 6.0;
const MARGIN: f32 = 16.0;

/// A node to draw, or with `is_words` a stretch of the input.
#[derive(Default)]
pub struct Shape {
    text: String,
    name: Option<String>,
    is_words: bool,
    /// Its words stand under a triangle, in place of its daughters.
    is_folded: bool,
    is_involved: bool,
    /// What the badge on a broken node says.
    badge: Option<String>,
    /// The number of the matrix that choosing it shows.
    pub sign: Option<usize>,
    pub children: Vec<Shape>,
    /// From its parent's middle to its own.
    offset: f32,
}

impl Shape {
    fn words(text: String) -> Self {
        Self { text, is_words: true, ..Self::default() }
    }

    pub fn of_tree(tree: &LabelledTree) -> Self {
        match tree {
            LabelledTree::Words(words) => Self::words(words.clone()),
            LabelledTree::Node { label, name, children } => Self {
                text: label.clone(),
                name: name.as_ref().map(ToString::to_string),
                children: children.iter().map(Self::of_tree).collect(),
                ..Self::default()
            },
        }
    }

    /// With `is_numbered`, each break has its violation's number.
    pub fn of_report_tree(report_tree: &ReportTree, words: &[String], is_numbered: bool) -> Self {
        Self::sketched(report_tree, words, is_numbered, matters(report_tree))
    }

    fn sketched(
        report_tree: &ReportTree,
        words: &[String],
        is_numbered: bool,
        may_fold: bool,
    ) -> Self {
        let text = phrase(words, report_tree.start, report_tree.end);
        let is_folded = may_fold && !matters(report_tree) && !report_tree.children.is_empty();
        let is_leaf = is_folded || report_tree.children.is_empty();
        let is_word = is_leaf && report_tree.name.to_lowercase() == text.to_lowercase();
        let name = (!report_tree.name.is_empty() && !is_word).then(|| report_tree.name.to_string());
        let label = report_tree.label.clone().or_else(|| name.clone());
        let numbers: Vec<_> = report_tree.breaks.iter().map(|it| (it + 1).to_string()).collect();
        let badge = if is_numbered { numbers.join(",") } else { "×".into() };
        let marked = Self {
            is_involved: report_tree.is_involved,
            badge: (!numbers.is_empty()).then_some(badge),
            ..Self::default()
        };
        let Some(label) = label.or_else(|| (!is_leaf).then(|| "?".into())) else {
            return Self { text, is_words: true, ..marked };
        };
        let children = if is_leaf {
            Vec::from_iter((!text.is_empty()).then(|| Self::words(text)))
        } else {
            let child = |child| Self::sketched(child, words, is_numbered, may_fold);
            report_tree.children.iter().map(child).collect()
        };
        Self {
            name: name.filter(|name| *name != label),
            text: label,
            is_folded,
            children,
            ..marked
        }
    }

    fn width(&self) -> f32 {
        let size = if self.is_words { WORD_SIZE } else { LABEL_SIZE };
        let name = self.name.as_deref().map_or(0.0, |name| text_width(name, NAME_SIZE));
        text_width(&self.text, size).max(name) + 2.0 * PADDING
    }

    fn height(&self) -> f32 {
        LABEL_HEIGHT + if self.name.is_some() { NAME_HEIGHT } else { 0.0 }
    }

    /// Sets the offsets, and gives how far the subtree reaches left and right of its middle.
    fn spread(&mut self) -> (f32, f32) {
        let mut end = 0.0;
        for child in &mut self.children {
            let (left, right) = child.spread();
            child.offset = end + left;
            end = child.offset + right + GAP;
        }
        let ends = [self.children.first(), self.children.last()];
        let middle = ends.into_iter().flatten().map(|child| child.offset / 2.0).sum::<f32>();
        self.children.iter_mut().for_each(|child| child.offset -= middle);
        let half = self.width() / 2.0;
        (middle.max(half), (end - GAP - middle).max(half))
    }

    /// Makes each level as high as its highest node.
    fn measure_levels(&self, depth: usize, heights: &mut Vec<f32>) {
        if !self.is_words {
            heights.resize(heights.len().max(depth + 1), 0.0);
            heights[depth] = heights[depth].max(self.height());
            self.children.iter().for_each(|child| child.measure_levels(depth + 1, heights));
        }
    }
}

/// The width of a text. It is estimated on the high side, since the viewer chooses the font.
pub fn text_width(text: &str, size: f32) -> f32 {
    let ems = |letter: char| match letter {
        'i' | 'j' | 'l' | ' ' | '.' | ',' | '\'' | '!' | ':' => 0.36,
        'f' | 'r' | 't' | 'I' | '-' | '/' => 0.46,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 1.0,
        '<' | '>' | '=' | '+' | '&' | '#' | '~' | '^' => 0.86,
        _ if letter.is_uppercase() => 0.78,
        _ if letter.is_ascii() => 0.64,
        _ => [0.0, 0.72, 1.05][letter.width().unwrap_or(1).min(2)],
    };
    text.chars().map(ems).sum::<f32>() * size
}

/// A drawn tree.
pub struct Figure {
    pub width: f32,
    pub height: f32,
    /// SVG elements, with their origin at the top left.
    pub elements: String,
}

impl Figure {
    /// The tree is mirrored if `sentence` is written from right to left.
    pub fn new(mut shape: Shape, sentence: &str) -> Self {
        let (left, right) = shape.spread();
        let mut heights = Vec::new();
        shape.measure_levels(0, &mut heights);
        let mut tops = vec![MARGIN];
        heights.iter().for_each(|height| tops.push(tops[tops.len() - 1] + height + BRANCH_HEIGHT));
        let (direction, before) =
            if is_right_to_left(sentence) { (-1.0, right) } else { (1.0, left) };
        let mut pen = Pen { tops, direction, elements: String::new() };
        pen.shape(&shape, MARGIN + before, 0);
        Self {
            width: (left + right + 2.0 * MARGIN).ceil(),
            height: pen.words_top() + LABEL_HEIGHT + MARGIN,
            elements: pen.elements,
        }
    }

    /// For a page. It shrinks a little to fit the window, and then scrolls.
    pub fn to_html(&self) -> String {
        let Self { width, height, elements } = self;
        let least = width * 0.7;
        format!(
            "<figure><svg class=\"tree\" viewBox=\"0 0 {width} {height}\" \
             style=\"width:{width}px;min-width:{least:.0}px\">\n{elements}</svg></figure>\n"
        )
    }
}

struct Pen {
    /// The top edge of each level of the tree, and then that of the words.
    tops: Vec<f32>,
    direction: f32,
    elements: String,
}

impl Pen {
    fn words_top(&self) -> f32 {
        self.tops[self.tops.len() - 1]
    }

    fn top(&self, shape: &Shape, depth: usize) -> f32 {
        if shape.is_words { self.words_top() } else { self.tops[depth] }
    }

    fn shape(&mut self, shape: &Shape, x: f32, depth: usize) {
        let top = self.top(shape, depth);
        let bottom = top + shape.height();
        for child in &shape.children {
            let child_x = x + self.direction * child.offset;
            let (below, end) = (self.tops[depth + 1], self.top(child, depth + 1));
            let mut stroke = |class, path: String| {
                self.elements += &format!("<path class=\"{class}\" d=\"{path}\"/>");
            };
            let mut reached = below;
            if shape.is_folded {
                let half = child.width() / 2.0 - PADDING / 2.0;
                reached = end.min(below + LABEL_HEIGHT);
                let (left, right) = (x - half, x + half);
                stroke("roof", format!("M{x:.1} {bottom}L{left:.1} {reached}H{right:.1}Z"));
            } else {
                stroke("branch", format!("M{x:.1} {bottom}L{child_x:.1} {below}"));
            }
            if end > reached {
                stroke("drop", format!("M{child_x:.1} {reached}V{end}"));
            }
            self.shape(child, child_x, depth + 1);
        }
        self.node(shape, x, top);
    }

    fn node(&mut self, shape: &Shape, x: f32, top: f32) {
        let (width, height) = (shape.width(), shape.height());
        let kind = if shape.is_words { "words" } else { "label" };
        let state = match shape.badge {
            Some(_) => " broken",
            None if shape.is_involved => " involved",
            None => "",
        };
        let choice = shape.sign.map_or_else(String::new, |sign| {
            format!(" data-sign=\"{sign}\" role=\"button\" tabindex=\"0\"")
        });
        let text = |class, x: f32, y: f32, text| {
            format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y}\">{}</text>", Escaped(text))
        };
        let mut parts = format!(
            "<rect x=\"{:.1}\" y=\"{top}\" width=\"{width:.1}\" height=\"{height}\" rx=\"6\"/>",
            x - width / 2.0
        );
        parts += &text(kind, x, top + 16.0, &shape.text);
        parts.extend(shape.name.as_ref().map(|name| text("name", x, top + 28.5, name)));
        if let Some(badge) = &shape.badge {
            let (corner, half) = (x + width / 2.0, text_width(badge, NAME_SIZE) / 2.0 + 4.5);
            parts += &format!(
                "<rect class=\"badge\" x=\"{:.1}\" y=\"{}\" width=\"{:.1}\" height=\"16\" rx=\"8\"/>",
                corner - half,
                top - 7.0,
                2.0 * half
            );
            parts += &text("badge", corner, top + 5.0, badge);
        }
        self.elements += &format!("<g class=\"node{state}\"{choice}>{parts}</g>\n");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn node(label: &str, children: Vec<Shape>) -> Shape {
        Shape { text: label.into(), children, ..Shape::default() }
    }

    #[test]
    fn a_wide_label_keeps_its_neighbours_away() {
        let leaf = |label| node(label, vec![Shape::words("a".into())]);
        let mut tree = node("S", vec![leaf("a-very-long-label"), leaf("很长的标签")]);
        let (left, right) = tree.spread();
        let [first, second] = &tree.children[..] else { panic!() };
        assert!(first.offset + first.width() / 2.0 < second.offset - second.width() / 2.0);
        assert!((left + right - first.width() - second.width() - GAP).abs() < 0.01);
    }
}
