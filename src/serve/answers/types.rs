//! Finding a type, and what is around it.

use gainsay::Type;
use serde_json::json;

use super::{Answer, Context, Refusal, place_json};

/// The most names that a search lists.
const MAX_FOUND: usize = 200;

impl Context<'_> {
    pub(super) fn find_type(&self, name: &str) -> Result<Type, Refusal> {
        let found = self.loaded()?.grammar().find_type(name);
        found.ok_or_else(|| format!("the grammar has no type `{name}`").into())
    }
}

/// The names that contain the text: those that start with it first, and then the shortest.
/// With no text, the most general types come first.
pub fn search(context: &Context<'_>) -> Answer {
    let search = context.question.search.trim().to_lowercase();
    let found = context.loaded()?.grammar().types().filter_map(|ty| {
        let position = ty.name().to_lowercase().find(&search)?;
        Some((position > 0, ty.name().to_owned()))
    });
    let mut found = Vec::from_iter(found);
    if !search.is_empty() {
        found.sort_by_cached_key(|(is_inside, name)| (*is_inside, name.len(), name.clone()));
    }
    let names = Vec::from_iter(found.iter().take(MAX_FOUND).map(|(_, name)| name));
    Ok(json!({ "total": found.len(), "names": names }))
}

/// With no name, the most general type.
pub fn describe(context: &Context<'_>) -> Answer {
    let ty = match &context.question.type_name {
        Some(name) => context.find_type(name)?,
        None => context.loaded()?.grammar().types().next().ok_or("the grammar has no types")?,
    };
    Ok(json!({
        "name": ty.name(),
        "isAdded": ty.is_added(),
        "place": ty.place().as_ref().map(place_json),
        "documentation": ty.documentation(),
        "children": Vec::from_iter(ty.children().iter().map(Type::name)),
        "hierarchyHtml": ty.hierarchy_to_html(),
        "signHtml": ty.constraint_to_html(context.view()),
    }))
}
