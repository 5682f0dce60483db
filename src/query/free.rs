//! Free names: a small grammar made to fit some descriptions.

use indexmap::IndexMap;

use crate::compile::{Stop, compile, walk};
use crate::grammar::Compiled;
use crate::source::{Diagnostics, Sources, Span};
use crate::structure::Signature;
use crate::syntax::ast::{Definitions, EnumDef, Expr, ExprKind, Name, TemplateDef, TypeDef};

/// A grammar in which each feature of these descriptions is optional, and each name is a value.
pub fn free_grammar(descriptions: &[&Expr]) -> Result<Compiled, Stop> {
    let mut definitions = Definitions::default();
    definitions.settings.free_features = true;
    let it = definitions.settings.builtins.clone();
    let builtins = [it.top, it.string, it.list, it.cons, it.null, it.diff_list];
    let mut names = IndexMap::new();
    for (position, &description) in descriptions.iter().enumerate() {
        walk::everything(description, &mut |expr| match &expr.kind {
            ExprKind::Name(name)
                if !builtins.contains(name) && !Signature::UNNAMED.contains(&name.as_str()) =>
            {
                names.entry(name).or_insert(expr.span);
            }
            _ => {}
        });
        // The compiler collects free features from definitions.
        let name = Name { text: format!("\0{position}").into(), span: Span::NONE };
        let body = description.clone();
        definitions.templates.push(TemplateDef { name, doc: None, parameters: Vec::new(), body });
    }
    for (text, span) in names {
        let name = Name { text: text.clone(), span };
        let body = Expr { kind: ExprKind::And(Vec::new()), span };
        definitions.types.push(TypeDef { name: name.clone(), doc: None, body });
        definitions.enums.push(EnumDef { name, doc: None, values: None });
    }
    let mut grammar = compile(definitions, Sources::default(), Diagnostics::default())
        .map_err(|rejected| Stop::Errors(rejected.diagnostics.iter().cloned().collect()))?;
    grammar.templates.clear();
    Ok(grammar)
}
