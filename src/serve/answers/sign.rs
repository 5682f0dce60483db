//! The matrix of one node, and the lines that a value in it comes from.

use gainsay::{Statement, Tree, Type};
use serde_json::json;

use super::{Answer, Context, Refusal, place_json};

impl Context<'_> {
    /// A node of a reading or of an edge's tree.
    fn node(&self) -> Result<Tree, Refusal> {
        let tree = match self.question.edge {
            Some(edge) => self.edge_tree(edge)?.ok_or("the edge has no tree")?,
            None => self.reading()?,
        };
        tree.nodes().nth(self.question.node).ok_or_else(|| "the tree has no such node".into())
    }
}

pub fn matrix(context: &Context<'_>) -> Answer {
    let node = context.node()?;
    Ok(json!({
        "signHtml": node.sign_to_html(context.view()),
        "label": node.label(),
        "name": node.name(),
        "words": node.words().join(" "),
        "place": node.place().as_ref().map(place_json),
    }))
}

pub fn statements(context: &Context<'_>) -> Answer {
    let path = &context.question.path;
    let (statements, value) = match &context.question.type_name {
        Some(name) => (context.find_type(name)?.statements(path), None),
        None => {
            let (node, alternative) = (context.node()?, context.question.alternative);
            let sign = node.structures().nth(alternative);
            let value = sign.and_then(|sign| sign.follow(path.split_terminator('.')));
            (node.statements_in(alternative, path), value)
        }
    };
    // A string or a set of types has no place in the hierarchy.
    let ty = value.and_then(|it| context.find_type(it.type_name().trim_matches('`')).ok());
    let statement = |it: &Statement| {
        json!({
            "description": it.description(),
            "isEquation": it.is_equation(),
            "place": place_json(it.place()),
        })
    };
    Ok(
        json!({ "statements": Vec::from_iter(statements.iter().map(statement)), "typeName": ty.as_ref().map(Type::name) }),
    )
}
