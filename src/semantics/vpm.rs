//! Variable property mapping, from a grammar's own names to those of its semantic interface.

use super::mrs::Variable;
use super::sign::Sign;
use crate::grammar::semantics::{Vpm, VpmRule, VpmSection, VpmTerm};
use crate::source::{Diagnostic, Diagnostics, Sources, Span, Text};

const MAX_REMEMBERED: usize = 10_000;
const OPERATORS: [&str; 7] = [":", "<>", ">>", "<<", "==", "=>", "<="];

impl Vpm {
    pub fn read(
        text: Span,
        sources: &Sources,
        ignore_case: bool,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut vpm = Self::default();
        for (line, span) in sources.lines(text) {
            let code = line.split_once(';').map_or(line, |(code, _)| code);
            let words: Vec<&str> = code.split_whitespace().collect();
            if !words.is_empty()
                && let Err(message) = vpm.add_line(&words, ignore_case)
            {
                diagnostics.push(Diagnostic::error(span, message));
            }
        }
        vpm
    }

    fn add_line(&mut self, words: &[&str], ignore_case: bool) -> Result<(), String> {
        let Some(middle) = (1..words.len() - 1).find(|&it| OPERATORS.contains(&words[it])) else {
            return Err(format!(
                "expected names on both sides of one of `{}`",
                OPERATORS.join(" ")
            ));
        };
        let (left, operator, right) = (&words[..middle], words[middle], &words[middle + 1..]);
        if operator == ":" {
            let feature = |it: &str| if ignore_case { it.to_uppercase().into() } else { it.into() };
            self.sections.push(VpmSection {
                paths: left.iter().map(|path| path.split('.').map(feature).collect()).collect(),
                properties: right.iter().map(Text::new).collect(),
                rules: Vec::new(),
                backward_rules: Vec::new(),
            });
            return Ok(());
        }
        let (inputs, outputs, rules) = match self.sections.last_mut() {
            Some(section) => (section.paths.len(), section.properties.len(), &mut section.rules),
            None => (1, 1, &mut self.sorts),
        };
        if (left.len(), right.len()) != (inputs, outputs) {
            return Err(format!(
                "a rule here needs {inputs} value(s) on the left and {outputs} on the right"
            ));
        }
        if !matches!(operator, "<<" | "<=") {
            rules.push(VpmRule {
                inputs: left.iter().map(|word| VpmTerm::new(word, ignore_case)).collect(),
                outputs: right.iter().map(|word| VpmTerm::new(word, false)).collect(),
                is_exact: operator.starts_with('='),
            });
        }
        match self.sections.last_mut() {
            _ if matches!(operator, ">>" | "=>") => {}
            None => self.types_of_sorts.push((right[0].into(), left[0].into())),
            Some(section) => section.backward_rules.push(VpmRule {
                inputs: right.iter().map(|word| VpmTerm::new(word, false)).collect(),
                outputs: left.iter().map(|word| VpmTerm::new(word, ignore_case)).collect(),
                is_exact: operator.contains('='),
            }),
        }
        Ok(())
    }

    /// Maps a variable's sort and properties, each by the first rule that matches. If none does,
    /// the sort keeps its name and the property is dropped.
    pub fn map<S: Sign>(&self, sign: &mut S, node: S::Node) -> Variable {
        let Some(summary) = sign.summary(node) else { return self.apply_rules(sign, node) };
        let known = self.mapped.read().ok().and_then(|mapped| mapped.get(&summary[..]).cloned());
        if let Some((sort, properties)) = known {
            return Variable { sort, properties };
        }
        let variable = self.apply_rules(sign, node);
        if let Some(mut mapped) = self.mapped.write().ok().filter(|it| it.len() < MAX_REMEMBERED) {
            mapped.insert(summary.to_vec(), (variable.sort.clone(), variable.properties.clone()));
        }
        variable
    }

    fn apply_rules<S: Sign>(&self, sign: &mut S, node: S::Node) -> Variable {
        let own_type = sign.type_name(node);
        let (mut values, mut properties) = (Vec::new(), Vec::new());
        for VpmSection { paths, properties: names, rules, .. } in &self.sections {
            values.clear();
            values.extend(paths.iter().map(|path| leaf_type(sign, node, path)));
            if let Some(rule) = rules.iter().find(|rule| rule.matches(&values, &own_type, sign)) {
                let mapped =
                    |(at, name): (_, &Text)| Some((name.clone(), rule.output(at, &values)?));
                properties.extend(names.iter().enumerate().filter_map(mapped));
            }
        }
        Variable { sort: self.sort(sign, node), properties }
    }

    /// The paths and the names of the types that a variable's properties stand for in the grammar.
    pub fn map_back(
        &self,
        variable: &Variable,
        subsumes: &impl Fn(&str, &str) -> bool,
    ) -> Vec<(Vec<Text>, Text)> {
        let value_of = |name: &Text| {
            let given = variable.properties.iter().find(|it| it.0.eq_ignore_ascii_case(name));
            given.map(|(_, value)| value.clone())
        };
        let mut mapped = Vec::new();
        for VpmSection { paths, properties, backward_rules: rules, .. } in &self.sections {
            let values = Vec::from_iter(properties.iter().map(value_of));
            if let Some(rule) =
                rules.iter().find(|it| it.matches_by(&values, &variable.sort, subsumes))
            {
                let output =
                    |(at, path): (_, &Vec<Text>)| Some((path.clone(), rule.output(at, &values)?));
                mapped.extend(paths.iter().enumerate().filter_map(output));
            }
        }
        mapped
    }

    pub fn sort<S: Sign>(&self, sign: &S, node: S::Node) -> Text {
        let own_type = sign.type_name(node);
        let values = [Some(own_type.clone())];
        let rule = self.sorts.iter().find(|rule| rule.matches(&values, &own_type, sign));
        rule.and_then(|rule| rule.output(0, &values)).unwrap_or(own_type)
    }

    pub fn type_of_sort<'a>(&'a self, sort: &'a str) -> &'a str {
        match self.types_of_sorts.iter().find(|(from, _)| from == sort || from == "*") {
            Some((_, name)) if name != "*" => name,
            _ => sort,
        }
    }
}

impl VpmTerm {
    fn new(word: &str, lower: bool) -> Self {
        let word = if lower { word.to_lowercase() } else { word.into() };
        match (word.as_str(), word.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'))) {
            ("*", _) => Self::Any,
            ("!", _) => Self::Absent,
            (_, Some(sort)) => Self::AbsentOn(sort.into()),
            (name, None) => Self::Type(name.into()),
        }
    }
}

impl VpmRule {
    fn matches(&self, values: &[Option<Text>], own_type: &str, sign: &impl Sign) -> bool {
        self.matches_by(values, own_type, &|general, specific| sign.subsumes(general, specific))
    }

    fn matches_by(
        &self,
        values: &[Option<Text>],
        own_type: &str,
        subsumes: &impl Fn(&str, &str) -> bool,
    ) -> bool {
        let covers = |general: &str, specific| general == specific || subsumes(general, specific);
        self.inputs.iter().zip(values).all(|pair| match pair {
            (VpmTerm::Type(name), Some(value)) if self.is_exact => name == value,
            (VpmTerm::Type(name), Some(value)) => covers(name, value.as_str()),
            (VpmTerm::Any, Some(_)) | (VpmTerm::Absent, None) => true,
            (VpmTerm::AbsentOn(sort), None) => covers(sort, own_type),
            _ => false,
        })
    }

    fn output(&self, position: usize, values: &[Option<Text>]) -> Option<Text> {
        match &self.outputs[position] {
            VpmTerm::Type(name) => Some(name.clone()),
            VpmTerm::Any => values.get(position).or(values.last())?.clone(),
            VpmTerm::Absent | VpmTerm::AbsentOn(_) => None,
        }
    }
}

/// Only a value with no features of its own counts as a property.
fn leaf_type<S: Sign>(sign: &mut S, node: S::Node, path: &[Text]) -> Option<Text> {
    let leaf = sign.follow(node, path)?;
    sign.children(leaf).is_empty().then(|| sign.type_name(leaf))
}
