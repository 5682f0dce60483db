//! One statement of a grammar, in a sentence.

use super::explanation::source::named;
use crate::explain::report::Source;

/// "the word `sees` has `CASE acc`, in the template `Object`".
pub fn statement_text(source: &Source) -> String {
    let via = source.via.iter().filter(|&via| *via != source.owner);
    let via = via.map(|via| format!(", in {}", named(via)));
    format!("{} {}{}", named(&source.owner), source.says, String::from_iter(via))
}
