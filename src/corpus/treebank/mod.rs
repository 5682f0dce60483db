//! Treebanks for training and testing a ranking model: reading them, and reporting on them.

mod profile;
pub mod report;
pub mod text;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::profile::Profile;
use super::{CorpusError, Unzip};
use crate::source::decode;
use crate::train::Item;

/// The sentences of some treebanks, in order.
#[derive(Debug, Default)]
pub struct Items {
    pub items: Vec<Item>,
    /// For each item, its file's position in `files`, and its line there or its `i-id`.
    places: Vec<(usize, String)>,
    files: Vec<PathBuf>,
}

impl Items {
    /// Adds a text file, a profile, or the profiles in a folder.
    pub fn add(
        &mut self,
        path: &Path,
        encoding: Option<&'static Encoding>,
    ) -> Result<(), CorpusError> {
        let before = self.items.len();
        for path in files_of(path).map_err(|error| CorpusError::reading(path, &error))? {
            let read = if path.is_dir() {
                Profile::open(&path).and_then(|it| profile::read(&it))
            } else {
                text_of(&path, encoding).and_then(|it| text::read(&it).map_err(io::Error::other))
            };
            for (place, item) in read.map_err(|error| CorpusError::reading(&path, &error))? {
                self.items.push(item);
                self.places.push((self.files.len(), place));
            }
            self.files.push(path);
        }
        if self.items.len() == before {
            return Err(CorpusError::new(format!("`{}` has no sentence", path.display())));
        }
        Ok(())
    }

    /// As `FILE:LINE`, or `PROFILE:ID`.
    pub fn place(&self, item: usize) -> String {
        let (file, place) = &self.places[item];
        format!("{}:{place}", self.files[*file].display())
    }
}

/// What a path holds, to judge by a first look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TreebankKind {
    /// A text file with choices after its sentences.
    Text,
    /// A profile with preferences. It is a corpus with judgments too.
    Profile,
    /// A folder of profiles.
    Profiles,
}

/// `None` for anything else, and for what cannot be read.
pub fn kind_of(path: &Path) -> Option<TreebankKind> {
    /// Choices are looked for in this much of a file.
    const FIRST_BYTES: u64 = 1 << 20;
    // Looking into a pipe would use it up.
    if path.is_file() {
        let mut start = Vec::new();
        Unzip::new(File::open(path).ok()?).take(FIRST_BYTES).read_to_end(&mut start).ok()?;
        text::has_choices(&String::from_utf8_lossy(&start)).then_some(TreebankKind::Text)
    } else if let Ok(profile) = Profile::open(path) {
        profile::has_preferences(&profile).then_some(TreebankKind::Profile)
    } else {
        (path.is_dir() && files_of(path).is_ok()).then_some(TreebankKind::Profiles)
    }
}

/// The path itself, or if it is a folder of profiles, those in the order of their names.
fn files_of(path: &Path) -> io::Result<Vec<PathBuf>> {
    let is_profile = |folder: &Path| folder.join("relations").exists();
    if !path.is_dir() || is_profile(path) {
        return Ok(vec![path.into()]);
    }
    let paths = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
    let mut profiles = paths.collect::<io::Result<Vec<_>>>()?;
    profiles.retain(|path| is_profile(path));
    profiles.sort();
    if profiles.is_empty() {
        return Err(io::Error::other("it is a folder, but is no profile and has none in it"));
    }
    Ok(profiles)
}

fn text_of(path: &Path, encoding: Option<&'static Encoding>) -> io::Result<String> {
    let mut bytes = Vec::new();
    match path.to_str() {
        Some("-") => Unzip::new(io::stdin()).read_to_end(&mut bytes)?,
        _ => Unzip::new(File::open(path)?).read_to_end(&mut bytes)?,
    };
    let encoding = encoding.unwrap_or(encoding_rs::UTF_8);
    Ok(decode(&bytes, Some(encoding)).map_err(io::Error::other)?.text)
}
