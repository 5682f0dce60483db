//! The frame of an HTML page, with its style and its script inside it.

use super::markup::Escaped;

pub const STYLE: &str = concat!(include_str!("figure.css"), include_str!("page.css"));
pub const SCRIPT: &str = include_str!("page.js");
/// A content security policy, which stops the page from loading anything from outside itself.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

#[derive(Default)]
pub struct Page {
    title: Option<String>,
    sections: String,
}

impl Page {
    /// The first sentence gives the page its title.
    pub fn add(&mut self, sentence: &str, section: &str) {
        self.title.get_or_insert_with(|| sentence.into());
        self.sections += &format!("<section>\n{section}</section>\n");
    }

    pub fn finish(self) -> String {
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <title>{}</title>\n<style>\n{STYLE}</style>\n</head>\n\
             <body>\n<main>\n{}</main>\n<script>\n{SCRIPT}</script>\n</body>\n</html>\n",
            Escaped(self.title.as_deref().unwrap_or("No sentences")),
            self.sections,
        )
    }
}

/// A sentence, and under it some HTML.
pub fn heading(sentence: &str, verdict: &str) -> String {
    let sentence = Escaped(sentence);
    format!("<h1><bdi>{sentence}</bdi></h1>\n<p class=\"verdict\">{verdict}</p>\n")
}

/// A box that folds. `title` and `body` are HTML.
pub fn card(title: &str, body: &str, is_open: bool) -> String {
    let open = if is_open { " open" } else { "" };
    format!("<details class=\"card\"{open}><summary><h2>{title}</h2></summary>\n{body}</details>\n")
}
