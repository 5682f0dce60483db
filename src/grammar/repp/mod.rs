//! REPP, the regular expression preprocessor that cuts a DELPH-IN grammar's input into tokens.
//!
//! The text of REPP files is compiled into a [`Repp`]. A line of input goes in, and tokens come
//! out. However the rules rewrite the line, each token keeps its span of characters in the
//! original.

mod read;
mod rewrite;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use self::rewrite::{Draft, ReplacementPart};
use super::token::Token;
use crate::pattern::Pattern;
use crate::source::{Diagnostics, Sources};
use crate::syntax::settings::Resources;

/// How deep calls and includes may nest.
const MAX_DEPTH: usize = 64;
/// How many passes through modules and groups one input may take.
const MAX_PASSES: usize = 10_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Repp {
    /// The main module comes first.
    groups: Vec<Group>,
    separator: Pattern,
}

/// A module, or a numbered group inside one.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Group {
    /// What a message calls it.
    title: String,
    /// A numbered group runs again until none of its rules applies.
    repeats: bool,
    rules: Vec<ReppRule>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum ReppRule {
    Rewrite(Pattern, Vec<ReplacementPart>),
    Mask(Pattern),
    Call(usize),
}

impl Repp {
    /// `None` if the grammar has no preprocessor, or one too broken to use.
    pub fn compile(
        resources: &Resources,
        sources: &Sources,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        read::read(resources, sources, diagnostics)
    }

    /// The error names a rule or group that reached a limit.
    pub fn tokenise(&self, text: &str) -> Result<Vec<Token>, String> {
        let mut draft = Draft::new(text);
        self.run(&self.groups[0], &mut draft, 0, &mut 0)?;
        draft.split(&self.separator)
    }

    /// Whether the text changed.
    fn run(
        &self,
        group: &Group,
        draft: &mut Draft,
        depth: usize,
        passes: &mut usize,
    ) -> Result<bool, String> {
        let mut ever_changed = false;
        loop {
            // A pass takes time with the length of the text, so a swollen text gets fewer.
            *passes += 1 + draft.swelling() / 64;
            if depth > MAX_DEPTH || *passes > MAX_PASSES {
                return Err(format!("the preprocessor's {} never finishes", group.title));
            }
            let (mut changed, mut alphabet) = (false, draft.alphabet());
            for rule in &group.rules {
                let has_rewritten = match rule {
                    ReppRule::Rewrite(pattern, pieces) => {
                        pattern.may_match(alphabet) && draft.rewrite(pattern, pieces)?
                    }
                    ReppRule::Mask(pattern) => {
                        draft.mask(pattern)?;
                        false
                    }
                    ReppRule::Call(callee) => {
                        self.run(&self.groups[*callee], draft, depth + 1, passes)?
                    }
                };
                if has_rewritten {
                    (changed, alphabet) = (true, draft.alphabet());
                }
            }
            ever_changed |= changed;
            if !(changed && group.repeats) {
                return Ok(ever_changed);
            }
        }
    }
}
