//! One cached grammar: its encoding, then its key, then a checksum of both.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use memmap2::Mmap;
use rayon::iter::{IntoParallelIterator, ParallelIterator};
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use super::EXTENSION;
use crate::base::mapped;
use crate::grammar::Compiled;

/// Small enough to stay in the processor's cache between being read and being hashed.
const BUFFER_SIZE: usize = 128 << 10;
const MAX_FILTERED_RULES: usize = 1_000;
const DIGEST_SIZE: u64 = size_of::<u128>() as u64;

/// `None` unless the file is whole and has this key.
pub fn read(path: &Path, key: u128) -> Option<Compiled> {
    let mut file = path.is_file().then(|| File::open(path))?.ok()?;
    is_sound(&mut file, key).ok()?.then_some(())?;
    // SAFETY: a mapped file must not change. These files are written under another name and then
    // renamed, and are only ever replaced or deleted whole, which leaves a mapping as it was.
    // Mapping spares the English Resource Grammar a copy of some 40 MB that it mostly never reads.
    mapped::decode(unsafe { Mmap::map(&file) }.ok()?)
}

/// The file is read rather than mapped for this, so that it does not all become resident.
fn is_sound(file: &mut File, key: u128) -> io::Result<bool> {
    let key_start = file.seek(SeekFrom::End(-2 * DIGEST_SIZE as i64))?;
    let [mut stored_key, mut checksum] = [[0; DIGEST_SIZE as usize]; 2];
    file.read_exact(&mut stored_key)?;
    file.read_exact(&mut checksum)?;
    file.rewind()?;
    Ok(stored_key == key.to_le_bytes()
        && checksum == digest_of(file.take(key_start + DIGEST_SIZE))?.to_le_bytes())
}

pub fn digest_of(reader: impl Read) -> io::Result<u128> {
    let mut sink = Hashing { hasher: Xxh3::new(), inner: io::sink() };
    io::copy(&mut BufReader::with_capacity(BUFFER_SIZE, reader), &mut sink)?;
    Ok(sink.hasher.digest128())
}

/// Other processes see the old file or the new one, never a part. A crash before the bytes reach
/// the disk is caught by the checksum, so there is no need to wait for them.
pub fn write(path: &Path, key: u128, grammar: &Compiled) -> io::Result<()> {
    let folder = path.parent().ok_or(io::ErrorKind::InvalidInput)?;
    fs::create_dir_all(folder)?;
    // The temporary file has the cache's own extension, so that one left by a killed process is
    // evicted like any other.
    let draft = tempfile::Builder::new().suffix(&format!(".{EXTENSION}")).tempfile_in(folder)?;
    prepare(grammar);
    let hashing = Hashing { hasher: Xxh3::new(), inner: draft };
    let mut writer = BufWriter::with_capacity(BUFFER_SIZE, hashing);
    postcard::to_io(grammar, &mut writer).map_err(io::Error::other)?;
    writer.write_all(&key.to_le_bytes())?;
    let Hashing { hasher, inner: mut draft } = writer.into_inner()?;
    draft.write_all(&hasher.digest128().to_le_bytes())?;
    draft.persist(path)?;
    Ok(())
}

/// The same encoding in memory.
pub fn to_bytes(key: u128, value: &impl Serialize) -> Vec<u8> {
    let mut bytes = postcard::to_stdvec(value).expect("a vector has room for anything");
    bytes.extend(key.to_le_bytes());
    bytes.extend(xxh3_128(&bytes).to_le_bytes());
    bytes
}

/// `None` unless the bytes are whole and have this key.
pub fn from_bytes<T: DeserializeOwned>(key: u128, bytes: &[u8]) -> Option<T> {
    let (checked, checksum) = bytes.split_last_chunk()?;
    let (encoding, stored_key) = checked.split_last_chunk()?;
    let is_sound = *stored_key == key.to_le_bytes() && *checksum == xxh3_128(checked).to_le_bytes();
    is_sound.then(|| postcard::from_bytes(encoding).ok())?
}

fn prepare(grammar: &Compiled) {
    // Store the whole rule filter, so that later runs need not compute it. Its size is quadratic in
    // the number of rules, hence the limit.
    if grammar.rules.len() <= MAX_FILTERED_RULES {
        let rules: Vec<_> = grammar.rule_ids().collect();
        rules.into_par_iter().for_each(|rule| _ = grammar.fed_by(rule));
    }
}

struct Hashing<W> {
    hasher: Xxh3,
    inner: W,
}

impl<W: Write> Write for Hashing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.inner.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
