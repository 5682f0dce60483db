//! The files of the page, which are compiled into the program.

use gainsay::html;

macro_rules! page_files {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = page_files![
    "arrows.js",
    "dock.js",
    "dom.js",
    "header.js",
    "icon.svg",
    "index.html",
    "keys.js",
    "main.js",
    "region.js",
    "route.js",
    "server.js",
    "sign.js",
    "source.js",
    "theme.js",
    "views.css",
    "views/chart.js",
    "views/choose.js",
    "views/corpus.js",
    "views/grammar.js",
    "views/meaning.js",
    "views/readings.js",
    "views/rules.js",
    "views/trees.js",
    "views/types.js",
    "views/welcome.js",
    "workbench.css",
];

/// What the workbench shares with the pages that `parse` and `why` write.
const SHARED: &[(&str, &str)] = &[("shared.css", html::STYLE), ("shared.js", html::SCRIPT)];

/// A file's media type and its text.
pub fn find(name: &str) -> Option<(&'static str, &'static str)> {
    let name = if name.is_empty() { "index.html" } else { name };
    let (_, text) = FILES.iter().chain(SHARED).find(|(known, _)| *known == name)?;
    let media_type = match name.rsplit_once('.')?.1 {
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => "text/html; charset=utf-8",
    };
    Some((media_type, text))
}
