//! Generates the parsers, and lists the files of the built-in grammar.

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    list_english_files()?;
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
    names.retain(|name| name.ends_with(".gsy"));
    names.sort();
    names.insert(0, "grammars/english.gsy".into());
    let mut array = String::from("&[\n");
    for name in names {
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {name:?})");
        writeln!(array, "({name:?}, include_str!({path})),")?;
    }
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("english.rs"), array + "]")?)
}
