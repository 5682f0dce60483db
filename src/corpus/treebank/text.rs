//! The plain text form of a treebank: on each line a sentence, a tab, and its choices.

use indexmap::IndexMap;

use crate::lexical::typography::clean;
use crate::train::{Choice, Chosen, Item};

/// Each sentence with its line. A later line for a sentence replaces an earlier one.
pub fn read(text: &str) -> Result<Vec<(String, Item)>, String> {
    let mut latest = IndexMap::new();
    for (line, number) in text.lines().zip(1u64..).filter(|(line, _)| has_sentence(line)) {
        let (sentence, choices) = line.split_once('\t').unwrap_or((line, ""));
        let choices = read_choices(choices).map_err(|fault| {
            format!("line {number}: `{fault}` is not a choice, such as `+NAME@0:2` or `-NAME@0:2`")
        })?;
        if clean(sentence).is_empty() {
            return Err(format!("line {number}: there is no sentence before the tab"));
        }
        if sentence.split(' ').any(|word| Choice::read(word).is_some()) && choices.is_empty() {
            return Err(format!(
                "line {number}: a tab must come between a sentence and its choices"
            ));
        }
        latest.insert(clean(sentence).into_owned(), (number, choices));
    }
    let item = |(sentence, (number, choices)): (String, (u64, _))| {
        (number.to_string(), Item { sentence, chosen: Chosen::Choices(choices) })
    };
    Ok(latest.into_iter().map(item).collect())
}

/// Whether some line has a sentence and then choices.
pub fn has_choices(text: &str) -> bool {
    let mut after_tabs =
        text.lines().filter(|it| has_sentence(it)).flat_map(|it| it.split_once('\t'));
    after_tabs.any(|(_, rest)| read_choices(rest).is_ok_and(|choices| !choices.is_empty()))
}

fn has_sentence(line: &str) -> bool {
    !line.starts_with('#') && !line.trim().is_empty()
}

/// The error is the text that is no choice. A name may have spaces in it, so a choice runs to the
/// first word with an `@` that completes it.
fn read_choices(text: &str) -> Result<Vec<Choice>, String> {
    let (mut choices, mut words) = (Vec::new(), Vec::new());
    for word in text.split_whitespace() {
        let is_new_start = word.len() > 1 && word.starts_with(['+', '-']);
        if is_new_start && !words.is_empty() {
            break;
        }
        words.push(word);
        if word.contains('@')
            && let Some(choice) = Choice::read(&words.join(" "))
        {
            choices.push(choice);
            words.clear();
        }
    }
    if words.is_empty() { Ok(choices) } else { Err(words.join(" ")) }
}
