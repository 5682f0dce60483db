//! Finds the grammar that a file belongs to.
//!
//! Names and places only suggest candidates. A candidate is taken if reading it reaches the file.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{env, fs};

use gainsay::editing::{Outline, SymbolKind};

use super::snapshot::Document;
use super::uri::identity;

/// How many folders above the file's own are searched.
const MAX_ASCENT: usize = 3;
/// How deep under each of them a configuration can be, as in `cmn/zhs/ace/config.tdl`.
const MAX_DESCENT: usize = 3;
/// These two bound the search for a file that has no grammar, in a large tree of folders.
const MAX_ENTRIES: usize = 20_000;
const MAX_CANDIDATES: usize = 24;
/// A TDL file of any name may be a configuration, but not a larger one than this.
const MAX_CONFIG_SIZE: u64 = 64 << 10;

pub struct Search<'a> {
    /// Reads the grammar that has a top file.
    pub read: &'a dyn Fn(&Path) -> Outline,
    pub documents: &'a [Document],
}

impl Search<'_> {
    /// The top file of the document's grammar: one of `preferred` if possible, and at worst itself.
    pub fn top_file(&self, document: &Document, preferred: &[PathBuf]) -> PathBuf {
        if let Some(top) = preferred.iter().find(|top| self.reaches(top, &document.identity)) {
            return top.clone();
        }
        // A symbolic link to a file may stand far from the file's grammar.
        let mut names = vec![&document.path, &document.identity];
        names.dedup();
        let found = names.into_iter().find_map(|path| match extension(path).as_str() {
            "gsy" => self.outermost_includer(path),
            "fcfg" | "cfg" | "pcfg" => None,
            _ => self.configuration(path),
        });
        found.unwrap_or_else(|| document.path.clone())
    }

    fn reaches(&self, top: &Path, file: &Path) -> bool {
        let outline = (self.read)(top);
        !outline.is_fragment() && outline.files().any(|path| identity(path) == file)
    }

    /// The nearest of ACE's configurations or the LKB's scripts that has the file.
    fn configuration(&self, file: &Path) -> Option<PathBuf> {
        let (mut walk, target) = (Walk::default(), identity(file));
        let mut is_in_a_grammar = false;
        let candidates = surroundings(file).flat_map(|(folder, may_descend)| {
            // The grammars beside a grammar's own folder are unlikely to use its files.
            let may_descend = may_descend && !is_in_a_grammar;
            let mut files = walk.files(folder, if may_descend { MAX_DESCENT } else { 0 });
            files.extend(["ace", "lkb"].iter().flat_map(|it| walk.files(&folder.join(it), 0)));
            let ranked = files.into_iter().filter_map(|path| Some((rank(&path, folder)?, path)));
            let mut ranked = Vec::from_iter(ranked);
            ranked.sort();
            is_in_a_grammar |= ranked.first().is_some_and(|((distance, ..), _)| *distance == 0);
            ranked.into_iter().map(|(_, path)| path)
        });
        candidates.take(MAX_CANDIDATES).find(|top| self.reaches(top, &target))
    }

    /// Follows `include` statements outwards for as long as there are any.
    fn outermost_includer(&self, file: &Path) -> Option<PathBuf> {
        let (mut seen, mut outermost) = (HashSet::from([identity(file)]), None);
        while let Some(next) = self.includer(outermost.as_deref().unwrap_or(file), &seen) {
            seen.insert(identity(&next));
            outermost = Some(next);
        }
        outermost
    }

    fn includer(&self, file: &Path, seen: &HashSet<PathBuf>) -> Option<PathBuf> {
        // A file in another folder that includes a whole grammar is an experiment with it.
        let may_be_elsewhere = !is_whole(&(self.read)(file));
        let (mut walk, name, target) =
            (Walk::default(), file.file_name()?.to_str()?, identity(file));
        let files = surroundings(file).flat_map(|(folder, may_descend)| {
            walk.files(folder, usize::from(may_descend && may_be_elsewhere))
        });
        let names_it = |path: &PathBuf| {
            let own = identity(path);
            let open = self.documents.iter().find(|it| it.identity == own);
            let on_disk =
                || fs::read(path).is_ok_and(|it| String::from_utf8_lossy(&it).contains(name));
            !seen.contains(&own) && open.map_or_else(on_disk, |it| it.text.as_str().contains(name))
        };
        let candidates = files.filter(|path| extension(path) == "gsy").filter(names_it);
        candidates.take(MAX_CANDIDATES).find(|top| self.reaches(top, &target))
    }
}

fn is_whole(outline: &Outline) -> bool {
    let kinds = HashSet::<_>::from_iter(outline.definitions().map(|it| it.symbol().kind()));
    [SymbolKind::Type, SymbolKind::Rule, SymbolKind::Word, SymbolKind::Instance]
        .iter()
        .all(|kind| kinds.contains(kind))
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The file's folder and those above it, up to the top of its repository. With each goes whether
/// the folders in it are to be searched, which those in a home folder and the like are not.
fn surroundings(file: &Path) -> impl Iterator<Item = (&Path, bool)> {
    let mut is_past_the_top = false;
    file.ancestors().skip(1).take(1 + MAX_ASCENT).map_while(move |folder| {
        let is_general = folder.parent().is_none()
            || folder == env::temp_dir()
            || env::home_dir().is_some_and(|home| home.starts_with(folder));
        let is_top = is_general || folder.join(".git").exists();
        (!std::mem::replace(&mut is_past_the_top, is_top)).then_some((folder, !is_general))
    })
}

/// The order in which the top files under a folder are tried: the nearest, ACE's before the LKB's,
/// and the usual name before others. `None` for a file that is no such thing.
fn rank(path: &Path, folder: &Path) -> Option<(usize, bool, bool)> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let parent = path.parent()?.file_name().and_then(OsStr::to_str);
    let depth = path.strip_prefix(folder).ok()?.components().count() - 1;
    let distance = depth.saturating_sub(usize::from(matches!(parent, Some("ace" | "lkb"))));
    let sets_grammar_top = || {
        fs::metadata(path).is_ok_and(|it| it.len() <= MAX_CONFIG_SIZE)
            && fs::read(path).is_ok_and(|it| String::from_utf8_lossy(&it).contains("grammar-top"))
    };
    match extension(path).as_str() {
        "tdl" if name.contains("config") || distance == 0 && sets_grammar_top() => {
            Some((distance, false, name != "config.tdl"))
        }
        _ if name.starts_with("script") || name.ends_with("script") => {
            Some((distance, true, name != "script"))
        }
        _ => None,
    }
}

/// Lists folders, each of them once.
#[derive(Default)]
struct Walk {
    seen: HashSet<PathBuf>,
    entries: usize,
}

impl Walk {
    /// The files in a folder and down to `depth` folders under it, the nearest first.
    fn files(&mut self, folder: &Path, depth: usize) -> Vec<PathBuf> {
        let (mut files, mut level) = (Vec::new(), vec![folder.to_owned()]);
        for _ in 0..=depth {
            for folder in std::mem::take(&mut level) {
                if self.entries > MAX_ENTRIES || !self.seen.insert(folder.clone()) {
                    continue;
                }
                let entries = fs::read_dir(&folder).into_iter().flatten().flatten();
                let mut paths = Vec::from_iter(entries.take(MAX_ENTRIES).map(|it| it.path()));
                self.entries += paths.len();
                paths.retain(|path| !is_passed_over(path));
                paths.sort();
                for path in paths {
                    match fs::metadata(&path) {
                        Ok(metadata) if metadata.is_dir() => level.push(path),
                        Ok(metadata) if metadata.is_file() => files.push(path),
                        _ => {}
                    }
                }
            }
        }
        files
    }
}

fn is_passed_over(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.')
        || name.ends_with('~')
        || ["node_modules", "target", "tsdb"].contains(&&*name)
}
