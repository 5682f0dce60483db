//! The trees that annotators have preferred in an \[incr tsdb()\] profile.

use std::io;

use rustc_hash::FxHashMap;

use crate::corpus::profile::Profile;
use crate::explain::{Stored, read_derivation};
use crate::lexical::typography::clean;
use crate::train::{Chosen, Item};

/// Each sentence with its `i-id`.
pub fn read(profile: &Profile) -> io::Result<Vec<(String, Item)>> {
    let preferred = preferences(profile)?;
    if preferred.is_empty() {
        return Err(io::Error::other("it has no preferences, so no tree has been chosen in it"));
    }
    let mut item_of_parse = FxHashMap::default();
    profile
        .select("parse", ["parse-id", "i-id"], |[id, item]| _ = item_of_parse.insert(id, item))?;
    let (mut trees, mut fault) = (FxHashMap::<&str, Vec<Stored>>::default(), None);
    profile.select(
        "result",
        ["parse-id", "result-id", "derivation"],
        |[parse, result, tree]| {
            let is_preferred = preferred.get(&parse).is_some_and(|it| it.results.contains(&result));
            if let Some(item) = item_of_parse.get(&parse)
                && is_preferred
                && !tree.is_empty()
            {
                match read_derivation(&tree) {
                    Ok(tree) => trees.entry(item).or_default().push(tree),
                    Err(cause) => _ = fault.get_or_insert((item, cause)),
                }
            }
        },
    )?;
    if let Some((item, cause)) = fault {
        let message = format!("the derivation of item {item} cannot be read: {cause}");
        return Err(io::Error::other(message));
    }
    let mut items = Vec::new();
    profile.select("item", ["i-id", "i-input"], |[id, input]| {
        let chosen = Chosen::Derivations(trees.remove(id.as_str()).unwrap_or_default());
        items.push((id, Item { sentence: clean(&input).into_owned(), chosen }));
    })?;
    Ok(items)
}

pub fn has_preferences(profile: &Profile) -> bool {
    preferences(profile).is_ok_and(|preferred| !preferred.is_empty())
}

struct Preference {
    version: i64,
    results: Vec<String>,
}

/// By `parse-id`. A profile keeps every version of an annotation, and only the latest counts. That
/// may be one that rejects all the trees, and so has a row in `tree` but none in `preference`.
fn preferences(profile: &Profile) -> io::Result<FxHashMap<String, Preference>> {
    let has = |table| profile.column(table, "t-version").is_ok() && profile.path(table).exists();
    let version_of = |text: &str| text.parse::<i64>().unwrap_or(0);
    let mut latest = FxHashMap::<String, Preference>::default();
    if has("preference") {
        profile.select(
            "preference",
            ["parse-id", "t-version", "result-id"],
            |[parse, version, result]| {
                let version = version_of(&version);
                let known =
                    latest.entry(parse).or_insert(Preference { version, results: Vec::new() });
                if version > known.version {
                    *known = Preference { version, results: vec![result] };
                } else if version == known.version {
                    known.results.push(result);
                }
            },
        )?;
    }
    if has("tree") {
        profile.select("tree", ["parse-id", "t-version"], |[parse, version]| {
            if latest.get(&parse).is_some_and(|known| known.version < version_of(&version)) {
                latest.remove(&parse);
            }
        })?;
    }
    Ok(latest)
}
