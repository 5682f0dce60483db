//! The names that fit at a cursor.
//!
//! What the description has said so far is unified, and the type of the value at the cursor's path
//! decides which features and types can follow.

use crate::compile::Lowerer;
use crate::grammar::{Compiled, Names};
use crate::logic::{Place, build};
use crate::source::{Span, Text};
use crate::structure::{Feature, Node};
use crate::syntax::ast::{Expr, ExprKind, Name};
use crate::syntax::build::anything;
use crate::syntax::draft::{Cursor, Outline, Symbol, SymbolKind, Wanted};
use crate::types::TypeId;
use crate::unify::Unifier;

pub struct Candidate {
    pub name: Text,
    /// `None` for a keyword.
    pub kind: Option<SymbolKind>,
    pub detail: Option<String>,
    /// It is expected here, and not merely possible.
    pub is_expected: bool,
}

/// The names come from the outline. `grammar` may be older, so a name that it lacks is let through.
pub fn complete(cursor: &Cursor, outline: &Outline, grammar: Option<&Compiled>) -> Vec<Candidate> {
    let candidate = |symbol: &Symbol, is_expected, detail| Candidate {
        name: symbol.name.clone(),
        kind: Some(symbol.kind),
        detail,
        is_expected,
    };
    let kinds: &[SymbolKind] = match &cursor.wanted {
        Wanted::Nothing => return Vec::new(),
        Wanted::Keyword(words) => {
            let keyword = |&word: &&str| Candidate {
                name: word.into(),
                kind: None,
                detail: None,
                is_expected: true,
            };
            return words.iter().map(keyword).collect();
        }
        Wanted::Name(kind, outer) => {
            let is_expected = |id| outer.as_ref().is_none_or(|it| outline.is_written_in(it, id));
            // Features and values need no definition where they are offered by their use.
            let is_declared = !matches!(kind, SymbolKind::Feature | SymbolKind::String);
            let is_offered = |id, symbol: &Symbol| match kind {
                SymbolKind::String => is_expected(id),
                _ => !is_declared || symbol.is_defined,
            };
            let symbols =
                outline.symbols().filter(|(id, it)| it.kind == *kind && is_offered(*id, it));
            return symbols.map(|(id, it)| candidate(it, is_expected(id), None)).collect();
        }
        Wanted::Feature => &[SymbolKind::Feature],
        Wanted::Value => &[SymbolKind::Type, SymbolKind::Template],
    };
    let mut context = grammar.map(|grammar| Context::new(grammar, cursor));
    let is_known = |symbol: &Symbol| {
        symbol.is_defined || symbol.kind == SymbolKind::Feature && outline.has_open_features
    };
    let fitting = |symbol: &Symbol| {
        let (is_expected, detail) = match (&mut context, symbol.kind) {
            (None, _) => (false, None),
            (Some(context), SymbolKind::Feature) => context.feature(&symbol.name)?,
            (Some(context), SymbolKind::Type) => context.ty(&symbol.name)?,
            (Some(context), _) => context.template(&symbol.name)?,
        };
        Some(candidate(symbol, is_expected, detail))
    };
    let symbols = outline.symbols().map(|(_, symbol)| symbol);
    symbols.filter(|it| kinds.contains(&it.kind) && is_known(it)).filter_map(fitting).collect()
}

/// Whether a name is expected, and a few words about it. `None` if it cannot stand here.
type Fit = Option<(bool, Option<String>)>;

/// The description so far, on a unifier's heap.
struct Context<'g> {
    grammar: &'g Compiled,
    lowerer: Lowerer<'g>,
    unifier: Unifier<'g>,
    /// The value at the cursor, and its type.
    node: Node,
    ty: TypeId,
    /// What the value most likely is: its type, or a sign at the top of a description that is silent.
    likely: TypeId,
}

impl<'g> Context<'g> {
    fn new(grammar: &'g Compiled, cursor: &Cursor) -> Self {
        let Compiled { signature, settings, templates, .. } = grammar;
        let mut unifier = Unifier::new(signature);
        let (lowerer, root) = (Lowerer::new(signature, settings, templates), unifier.fresh());
        let (ty, likely) = (TypeId::TOP, TypeId::TOP);
        let mut context = Self { grammar, lowerer, unifier, node: root, ty, likely };
        for fact in &cursor.facts {
            context.unify(fact, true);
        }
        for name in &cursor.path {
            context.node = context.follow(name);
        }
        let _ = context.unifier.attempt(|unifier| unifier.expand(context.node));
        let heap = context.unifier.heap();
        context.ty = heap.type_of(heap.find(context.node));
        let mother = grammar.rules.last().and_then(|rule| rule.alternatives.first());
        context.likely = match mother {
            Some(mother) if context.ty == TypeId::TOP && cursor.path.is_empty() => {
                mother.graph().type_of(0)
            }
            _ => context.ty,
        };
        context
    }

    /// The value of a feature. If it cannot be had here, the feature's value wherever it can.
    fn follow(&mut self, name: &str) -> Node {
        let feature: Option<Feature> = self.grammar.signature.find_feature(name);
        let (elsewhere, mut child) = (self.unifier.fresh(), None);
        for parent in [self.node, elsewhere] {
            if let (Some(feature), None) = (feature, child) {
                self.unifier
                    .attempt(|it| it.require(parent, &[feature]).map(|it| child = Some(it)));
            }
        }
        child.unwrap_or(elsewhere)
    }

    /// Whether a description can be true of the value. If so, and if `keep`, it is added.
    /// One that cannot be lowered or has alternatives says nothing.
    fn unify(&mut self, description: &Expr, keep: bool) -> bool {
        let statement = self.lowerer.statement(description).ok();
        let alternatives = statement.and_then(|it| it.into_alternatives().ok());
        let Some([description]) = alternatives.as_deref() else { return true };
        let checkpoint = self.unifier.checkpoint();
        let fits = build(&mut self.unifier, description)
            .is_ok_and(|sites| self.unifier.unify(self.node, sites.node(Place::ROOT)).is_ok());
        if !(fits && keep) {
            self.unifier.rollback(checkpoint);
        }
        fits
    }

    fn feature(&mut self, name: &str) -> Fit {
        let (signature, names) = (&self.grammar.signature, Names::of_grammar(self.grammar));
        let Some(feature) = signature.find_feature(name) else { return Some((false, None)) };
        let (node, mut value) = (self.node, TypeId::TOP);
        let fits = signature.allows(self.ty, feature)
            && self.unifier.probe(|unifier| {
                unifier.require(node, &[feature]).map(|child| value = unifier.heap().type_of(child))
            });
        let is_expected =
            signature.types.subsumes(signature.feature(feature).introducer, self.likely);
        fits.then(|| (is_expected, names.informative_type(value)))
    }

    fn ty(&self, name: &str) -> Fit {
        let types = &self.grammar.signature.types;
        let Some(ty) = self.grammar.signature.find_type(name) else { return Some((false, None)) };
        let is_expected = self.ty != TypeId::TOP && types.subsumes(self.ty, ty);
        types.are_compatible(self.ty, ty).then_some((is_expected, None))
    }

    fn template(&mut self, name: &Text) -> Fit {
        let Some(template) = self.grammar.templates.get(name) else { return Some((false, None)) };
        let parameters =
            Vec::from_iter(template.parameters.iter().map(|it: &Name| it.text.as_str()));
        let call = ExprKind::Call(name.clone(), vec![anything(Span::NONE); parameters.len()]);
        let detail = (!parameters.is_empty()).then(|| format!("{name}({})", parameters.join(", ")));
        self.unify(&Expr { kind: call, span: Span::NONE }, false).then_some((true, detail))
    }
}
