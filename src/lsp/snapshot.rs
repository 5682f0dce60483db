//! A grammar as it was read at one moment, and its places as the editor counts them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use gainsay::Place;
use gainsay::editing::{Outline, Symbol};
use lsp_types::{Location, Position, Range, Uri};
use unicode_normalization::UnicodeNormalization;

use super::text::Text;
use super::uri;

/// A file that is open in the editor.
#[derive(Clone)]
pub struct Document {
    pub uri: Uri,
    /// For a buffer that has no file, a made-up path whose extension tells its format.
    pub path: PathBuf,
    pub identity: PathBuf,
    pub text: Arc<Text>,
    pub version: i32,
}

pub struct Snapshot {
    pub outline: Outline,
    pub files: Vec<File>,
    /// Each file that was read or missed, and how it was on disk then.
    stamps: Vec<(PathBuf, Stamp)>,
}

/// When a file was last changed, and its size. `None` if there is no such file.
type Stamp = Option<(Option<SystemTime>, u64)>;

pub struct File {
    /// The outline's name for it.
    pub path: PathBuf,
    pub identity: PathBuf,
    pub uri: Uri,
    outline: Outline,
    /// The outline's text. It has the same lines as the editor's, but may spell them differently.
    read: OnceLock<Text>,
    shown: OnceLock<Arc<Text>>,
}

impl Snapshot {
    pub fn new(outline: Outline, documents: &[Document]) -> Self {
        let (mut files, mut stamps) = (Vec::new(), Vec::new());
        for path in outline.files() {
            let identity = uri::identity(path);
            let document = documents.iter().find(|it| it.identity == identity);
            let stamp = stamp(path);
            // The readers make up some texts, which no editor can open.
            if document.is_none() && stamp.is_none() {
                continue;
            }
            stamps.push((identity.clone(), stamp));
            files.push(File {
                path: path.to_owned(),
                identity,
                uri: document.map_or_else(|| uri::from_path(path), |it| it.uri.clone()),
                outline: outline.clone(),
                read: OnceLock::new(),
                shown: document.map_or_else(OnceLock::new, |it| it.text.clone().into()),
            });
        }
        stamps.extend(outline.missing_files().map(|path| (path.to_owned(), stamp(path))));
        Self { outline, files, stamps }
    }

    /// Whether another program has changed, made or removed one of the files that are not open.
    pub fn is_outdated_on_disk(&self, open: &[Document]) -> bool {
        let mut closed =
            self.stamps.iter().filter(|it| open.iter().all(|open| open.identity != it.0));
        closed.any(|(path, then)| stamp(path) != *then)
    }

    /// Whether a file was read by this very path, and with this very text.
    pub fn has_text(&self, path: &Path, text: &str) -> bool {
        self.outline.text(path) == Some(text)
    }

    pub fn file(&self, identity: &Path) -> Option<&File> {
        self.files.iter().find(|file| file.identity == identity)
    }

    pub fn file_of(&self, place: &Place) -> Option<&File> {
        self.files.iter().find(|file| file.path.as_os_str() == place.file().as_os_str())
    }

    pub fn location(&self, place: &Place) -> Option<Location> {
        self.file_of(place).map(|file| Location::new(file.uri.clone(), file.range(place)))
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.modified().ok(), metadata.len()))
}

impl File {
    pub fn read(&self) -> &Text {
        self.read.get_or_init(|| Text::new(self.outline.text(&self.path).unwrap_or("").to_owned()))
    }

    /// The text as the editor has it, or would have it if it opened the file.
    fn shown(&self) -> &Text {
        self.shown.get_or_init(|| {
            let read = self.read();
            let own = fs::read_to_string(&self.path).ok();
            let own = own.map(|text| Text::new(text.trim_start_matches('\u{feff}').to_owned()));
            let own = own.filter(|own| own.lines().len() == read.lines().len());
            Arc::new(own.unwrap_or_else(|| Text::new(read.as_str().to_owned())))
        })
    }

    pub fn range(&self, place: &Place) -> Range {
        Range::new(self.position(place.bytes().start), self.position(place.bytes().end))
    }

    fn position(&self, offset: usize) -> Position {
        let (line, column) = self.read().locate(offset);
        let (read, shown) = (self.read().line(line), self.shown().line(line));
        let is_before = |&(_, in_read): &(usize, usize)| in_read <= column;
        let column = match read == shown {
            true => column,
            false => boundaries(shown, read).take_while(is_before).last().map_or(0, |it| it.0),
        };
        self.shown().position(line, column)
    }

    /// The name at a position of the editor's, and its place.
    pub fn symbol_at(&self, position: Position) -> Option<(Symbol, Place)> {
        let (line, column) = self.shown().locate(self.shown().offset(position));
        let (read, shown) = (self.read().line(line), self.shown().line(line));
        let is_before = |&(in_shown, _): &(usize, usize)| in_shown <= column;
        let column = match read == shown {
            true => column,
            false => boundaries(shown, read).take_while(is_before).last().map_or(0, |it| it.1),
        };
        self.outline.symbol_at(&self.path, self.read().line_start(line) + column)
    }
}

/// Pairs of offsets that correspond in a line as shown and as read, which may lack a byte-order mark
/// and have its accents composed. There is one wherever a name can start or end.
fn boundaries<'a>(shown: &'a str, read: &'a str) -> impl Iterator<Item = (usize, usize)> + 'a {
    let bare = shown.strip_prefix('\u{feff}').unwrap_or(shown);
    let (mark, is_composed) = (shown.len() - bare.len(), bare != read);
    let is_boundary = move |&at: &usize| {
        let (before, after) = bare.as_bytes().split_at(at);
        after.first().is_none_or(u8::is_ascii)
            || before.last().is_none_or(|it| it.is_ascii() && !it.is_ascii_alphabetic())
    };
    (0..=bare.len()).filter(is_boundary).scan((0, 0), move |(last, in_read), at| {
        let part = &bare[std::mem::replace(last, at)..at];
        *in_read += if is_composed { part.nfc().map(char::len_utf8).sum() } else { part.len() };
        Some((mark + at, *in_read))
    })
}
