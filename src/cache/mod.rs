//! Compiled grammars, kept in the user's cache folder so that nobody needs a compile step.
//!
//! [`Cache::load`] takes a grammar's path and a function that compiles it, and returns the compiled
//! grammar. A stored grammar is used only if this very build wrote it, its checksum is right, and
//! the files that it was compiled from are unchanged.
//!
//! The cache only ever saves time. If anything goes wrong with it, the grammar is compiled afresh
//! without a message.

mod evict;
mod image;
#[cfg(test)]
mod tests;

use std::env;
use std::fs;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rayon::iter::{IntoParallelRefIterator, ParallelIterator};
use xxhash_rust::xxh3::Xxh3;

pub use self::image::digest_of;
use crate::grammar::Compiled;
use crate::source::Sources;

/// A hash of this program's own sources, which decide what a stored grammar's bytes mean.
const BUILD: &str = env!("GAINSAY_BUILD");
const EXTENSION: &str = "grammar";
/// A grammar that compiles faster than this is not worth a file.
const WORTH_SAVING: Duration = Duration::from_millis(30);

pub struct Cache {
    folder: PathBuf,
    worth_saving: Duration,
}

impl Cache {
    /// The user's cache, if the user has a place for one.
    pub fn of_user() -> Option<Self> {
        let chosen = env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
        let folder = chosen.filter(|folder| folder.is_absolute()).or_else(dirs::cache_dir)?;
        Some(Self { folder: folder.join("gainsay"), worth_saving: WORTH_SAVING })
    }

    /// The grammar at `path`, from the cache or else from `compile`. `changes` and `variant` are
    /// whatever decides the result apart from the files on disk. Each value of `changes` has a
    /// file of its own, so a run with another model, say, does not overwrite the usual grammar.
    pub fn load<E>(
        &self,
        path: &Path,
        changes: impl Hash,
        variant: impl Hash,
        compile: impl FnOnce() -> Result<Compiled, E>,
    ) -> Result<Compiled, E> {
        let (file, key) = (self.file_for(path, &changes), digest((BUILD, path, changes, variant)));
        if let Some(grammar) = image::read(&file, key).filter(|it| are_current(&it.sources)) {
            evict::note_use(&file);
            return Ok(grammar);
        }
        let started = Instant::now();
        let grammar = compile()?;
        if started.elapsed() >= self.worth_saving && image::write(&file, key, &grammar).is_ok() {
            evict::trim(&self.folder, evict::ROOM);
        }
        Ok(grammar)
    }

    /// The cache file for a grammar. Messages quote a path as it was typed, so each spelling of the
    /// path has its own file. So does each installation of the program, or two versions would keep
    /// overwriting each other's.
    fn file_for(&self, path: &Path, changes: impl Hash) -> PathBuf {
        let program = env::current_exe().unwrap_or_default();
        let name = digest((path, fs::canonicalize(path).ok(), program.parent(), changes)) as u64;
        self.folder.join(format!("{name:016x}.{EXTENSION}"))
    }
}

/// A grammar and its name, as bytes that only this very build reads back.
pub fn encode(name: &str, grammar: &Compiled) -> Vec<u8> {
    image::to_bytes(digest(BUILD), &(name, grammar))
}

pub fn decode(bytes: &[u8]) -> Option<(String, Compiled)> {
    image::from_bytes(digest(BUILD), bytes)
}

fn digest(value: impl Hash) -> u128 {
    let mut hasher = Xxh3::new();
    value.hash(&mut hasher);
    hasher.digest128()
}

/// Whether reading the grammar again would find what was found then.
pub fn are_current(sources: &Sources) -> bool {
    // Opening a named pipe would wait for a writer.
    let found = |path: &Path| {
        let file = path.is_file().then(|| fs::File::open(path))?;
        file.and_then(digest_of).ok()
    };
    sources.missing().iter().all(|path| !path.is_file())
        && sources.digests().par_iter().all(|(path, digest)| found(path) == Some(*digest))
}
