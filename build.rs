//! Generates the parsers, lists the files of the built-in grammar, and names the build.

use std::error::Error;
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The parts of `src/` that belong to the programs and not to the library.
const FRONT_ENDS: [&str; 5] = ["bin", "cli", "lsp", "main.rs", "serve"];

fn main() -> Result<(), Box<dyn Error>> {
    list_english_files()?;
    name_build()?;
    lalrpop::Configuration::new().emit_rerun_directives(true).set_in_dir("src").process()
}

/// Writes an array of each file's name and text, the top file first.
fn list_english_files() -> Result<(), Box<dyn Error>> {
    let mut names = Vec::new();
    if let Ok(folder) = fs::read_dir("grammars/english") {
        println!("cargo::rerun-if-changed=grammars/english");
        for file in folder {
            names.push(format!("grammars/english/{}", file?.file_name().display()));
        }
    }
    println!("cargo::rerun-if-changed=grammars/english.gsy");
    names.retain(|name| name.ends_with(".gsy") || name.ends_with(".mem"));
    names.sort();
    names.insert(0, "grammars/english.gsy".into());
    let mut array = String::from("&[\n");
    for name in names {
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {name:?})");
        writeln!(array, "({name:?}, include_str!({path})),")?;
    }
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("english.rs"), array + "]")?)
}

/// Gives the cache of compiled grammars a key that changes whenever the library does. The front ends
/// are left out: they have no say in how a grammar is compiled, and editing one need not rebuild the rest.
fn name_build() -> Result<(), Box<dyn Error>> {
    let mut hasher = DefaultHasher::new();
    env::var("TARGET")?.hash(&mut hasher);
    let mut paths =
        fs::read_dir("src")?.map(|it| Ok(it?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| !FRONT_ENDS.iter().any(|name| path.ends_with(name)));
    paths.sort();
    paths.extend(["Cargo.toml", "Cargo.lock"].map(PathBuf::from));
    for path in paths.iter().filter(|it| it.exists()) {
        println!("cargo::rerun-if-changed={}", path.display());
        hash_files(path, &mut hasher)?;
    }
    println!("cargo::rustc-env=GAINSAY_BUILD={:016x}", hasher.finish());
    Ok(())
}

fn hash_files(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_dir() {
        let mut paths =
            fs::read_dir(path)?.map(|it| Ok(it?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        paths.iter().try_for_each(|path| hash_files(path, hasher))?;
    } else if path.is_file() {
        fs::read(path)?.hash(hasher);
    }
    Ok(())
}
