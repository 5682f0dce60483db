//! Lowering `but`, `join` and `entry`, which are worked out on structures and put back as formulas.

use std::rc::Rc;

use super::lower::{At, Bindings, Lowering};
use super::scope::{EntrySource, Lowerer, Stop};
use crate::logic::{
    Atom, Description, Fact, Formula, MAX_ALTERNATIVES, Place, Places, TooManyAlternatives,
    apply_defaults, default_unify, join,
};
use crate::source::{Diagnostic, Span, Text};
use crate::syntax::ast::{Expr, ExprKind};

impl Lowering<'_, '_> {
    pub fn operation(
        &mut self,
        expr: &Expr,
        at: At<'_>,
        out: &mut Vec<Formula>,
    ) -> Result<(), Stop> {
        let known = self.lowerer.results.borrow().get(&expr.span).cloned();
        let results: Rc<[Description]> = match known {
            Some(results) => results,
            None => self.work_out(expr, at.bindings)?.into(),
        };
        if at.bindings.is_closed() {
            self.lowerer.results.borrow_mut().insert(expr.span, results.clone());
        }
        let mut ways: Vec<Formula> = results
            .iter()
            .map(|result| Formula::of(result, &self.places.graft(&result.places, &[at.place])))
            .collect();
        out.push(if ways.len() == 1 { ways.swap_remove(0) } else { Formula::Or(ways, expr.span) });
        Ok(())
    }

    fn work_out(&mut self, expr: &Expr, bindings: &Bindings<'_>) -> Result<Vec<Description>, Stop> {
        let misuse = |message: &str| Err(Diagnostic::error(expr.span, message).into());
        match &expr.kind {
            ExprKind::But(default, strict) => {
                let (defaults, stricts) =
                    (self.operand(default, bindings)?, self.operand(strict, bindings)?);
                self.lowerer.but(&defaults, &stricts, &[], expr.span)
            }
            ExprKind::Call(name, arguments) => match (name.as_str(), &arguments[..]) {
                (
                    "entry",
                    [Expr { kind: ExprKind::Name(entry) | ExprKind::String(entry), span }],
                ) => self.lowerer.entry(entry, *span),
                ("entry", _) => misuse("`entry` takes the name of one lexical entry"),
                ("join", [left, right]) => {
                    let sides = [self.operand(left, bindings)?, self.operand(right, bindings)?];
                    let common = join(self.lowerer.signature, sides.iter().flatten(), expr.span);
                    Ok(Vec::from_iter(common.map_err(Stop::Needs)?))
                }
                ("join", _) => misuse("`join` takes two descriptions"),
                _ => {
                    let known =
                        self.lowerer.templates.keys().map(Text::as_str).chain(["join", "entry"]);
                    Err(Diagnostic::error(expr.span, format!("no template is named `{name}`"))
                        .suggest(name, known)
                        .into())
                }
            },
            _ => self.operand(expr, bindings),
        }
    }

    fn operand(&mut self, expr: &Expr, bindings: &Bindings<'_>) -> Result<Vec<Description>, Stop> {
        let mut operand = Lowering::new(self.lowerer, 1, false);
        let formula = operand.conjunction([(0, expr)], bindings)?;
        self.operand_tags.extend(operand.tags.keys().map(|(key, span)| (key.clone(), span)));
        Ok(operand.finish(formula)?.into_alternatives()?)
    }
}

/// One alternative of a rule, and of what it says after `but`.
pub struct RuleAlternative {
    pub description: Description,
    pub exceptions: Description,
}

impl Lowerer<'_> {
    fn entry(&self, name: &str, span: Span) -> Result<Vec<Description>, Stop> {
        let own = match (self.entries)(name) {
            Ok(EntrySource::Written(body)) => {
                if !self.open_entries.borrow_mut().insert(name.into()) {
                    let message = format!("the entry `{name}` uses itself");
                    return Err(Diagnostic::error(span, message).into());
                }
                let statement = self.statement(body);
                self.open_entries.borrow_mut().remove(name);
                statement?.into_alternatives()?
            }
            Ok(EntrySource::Compiled(own)) => own,
            Err(nearest) => {
                let error = Diagnostic::error(
                    span,
                    format!("no lexical entry named `{name}` can be used here"),
                );
                return Err(error.suggest(name, nearest.as_deref()).into());
            }
        };
        Ok(apply_defaults(self.signature, self.defaults, own).0)
    }

    /// Each default alternative `but` each strict one. `contexts` is empty, or has one for each strict one.
    fn but(
        &self,
        defaults: &[Description],
        stricts: &[Description],
        contexts: &[Description],
        span: Span,
    ) -> Result<Vec<Description>, Stop> {
        if defaults.len() * stricts.len() > MAX_ALTERNATIVES {
            return Err(TooManyAlternatives(span).into());
        }
        let mut results = Vec::new();
        for (position, strict) in stricts.iter().enumerate() {
            for default in defaults {
                results.extend(
                    default_unify(self.signature, default, strict, contexts.get(position), span)
                        .map_err(Stop::Needs)?,
                );
            }
        }
        Ok(results)
    }

    /// A rule's parts, by root. All left sides of `but` are one description, with the parts that have
    /// no `but`, and all right sides another.
    pub fn rule(
        &self,
        roots: u32,
        parts: &[(u32, &Expr)],
        span: Span,
    ) -> Result<Vec<RuleAlternative>, Stop> {
        let (mut lefts, mut rights) = (Vec::new(), Vec::new());
        for &(root, part) in parts {
            if let ExprKind::But(default, strict) = &part.kind {
                rights.push((root, &**strict));
                lefts.push((root, &**default));
            } else {
                lefts.push((root, part));
            }
        }
        let (mut left, mut right) =
            (Lowering::new(self, roots, false), Lowering::new(self, roots, false));
        let formula = left.conjunction(lefts, &Bindings::default())?;
        let left_side = left.finish(formula)?;
        let defaults = left_side.clone().into_alternatives()?;
        if rights.is_empty() {
            return Ok(defaults
                .into_iter()
                .map(|description| RuleAlternative {
                    description,
                    exceptions: Description::default(),
                })
                .collect());
        }
        let formula = right.conjunction(rights, &Bindings::default())?;
        let stricts = right.finish(formula)?.into_alternatives()?;

        // A tag on both sides ties the two for certain, and its value replaces the default's.
        let tags = right.tags.keys().filter_map(|(key, span)| {
            Some((left.tags.unconditional_place(key)?, right.tags.unconditional_place(key)?, span))
        });
        let ties: Vec<(Place, Place, Span)> = tags.collect();
        let mut alternatives = Vec::new();
        for mut strict in stricts {
            let mut context = strict.clone();
            let mut places = Places::from_steps(context.places);
            let moved = places.graft(&left_side.places, &(0..roots).map(Place).collect::<Vec<_>>());
            context.places = places.steps;
            for &(in_left, in_right, span) in &ties {
                context.facts.push(Fact::new(Atom::Same(moved[in_left.index()], in_right), span));
                strict
                    .facts
                    .push(Fact::new(Atom::Same(Place(strict.places.len() as u32), in_right), span));
                strict.places.push(None);
            }
            let results = self.but(&defaults, std::slice::from_ref(&strict), &[context], span)?;
            alternatives.extend(
                results
                    .into_iter()
                    .map(|description| RuleAlternative { description, exceptions: strict.clone() }),
            );
        }
        Ok(alternatives)
    }
}
