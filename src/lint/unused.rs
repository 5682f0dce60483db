//! Templates that nothing uses, and defaults that no entry calls on.

use crate::grammar::Compiled;
use crate::source::Diagnostic;

pub fn templates(grammar: &Compiled) -> impl Iterator<Item = Diagnostic> {
    grammar.unused_templates.iter().map(|name| {
        Diagnostic::warning(name.span, format!("the template `{}` is never used", name.text))
    })
}

pub fn defaults(grammar: &Compiled) -> impl Iterator<Item = Diagnostic> {
    let mut unused: Vec<usize> = (0..grammar.defaults.len()).collect();
    for entry in super::distinct_entries(grammar) {
        if unused.is_empty() {
            break;
        }
        let (_, applied) = grammar.entry_descriptions(entry);
        unused.retain(|default| !applied.contains(default));
    }
    unused.into_iter().map(|position| {
        let default = &grammar.defaults[position];
        let message = format!("the default `{}` applies to no entry", default.name);
        Diagnostic::warning(default.span, message)
            .help("an entry must satisfy the left side; being compatible with it is not enough")
    })
}
