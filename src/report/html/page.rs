//! The frame, style and escaping that every page shares.

use crate::report::escape;

/// Even if markup got through, the browser would fetch nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// A page's frame. Its body goes between [`opening`](Self::opening) and [`closing`](Self::closing).
///
/// The style has a light and a dark theme in the variables of `page.css`. The script sorts, pages
/// and filters each `<div class="rows"><table>` that has a `<thead>` and a `<tbody>`.
pub(crate) struct Page<'a> {
    pub(crate) title: &'a str,
    /// The command line that made the page; may be empty.
    pub(crate) command: &'a str,
    /// CSS besides the shared style.
    pub(crate) style: &'static str,
}

impl Page<'_> {
    pub(crate) fn opening(&self) -> String {
        let title = line(self.title);
        let command = match self.command {
            "" => String::new(),
            command => format!("<p class=\"command\"><code>{}</code></p>", text(command)),
        };
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title} · sufflex</title>\n<style>\n{}{}</style>\n</head>\n<body>\n\
             <header><h1>{title}</h1>{command}</header>\n<main>\n",
            include_str!("page.css"),
            self.style,
        )
    }

    pub(crate) fn closing() -> String {
        format!(
            "</main>\n<footer>Made by sufflex {}</footer>\n<script>\n{}</script>\n</body>\n</html>\n",
            env!("CARGO_PKG_VERSION"),
            include_str!("page.js"),
        )
    }
}

/// A row of large figures, each above its label.
pub(crate) fn figures(figures: &[(&str, String)]) -> String {
    let figure = |(label, value): &(&str, String)| {
        format!("<div><dt>{}</dt><dd>{}</dd></div>", line(label), line(value))
    };
    format!("<dl class=\"figures\">{}</dl>\n", figures.iter().map(figure).collect::<String>())
}

/// Any bytes as the content of an element. Line breaks and tabs stay; other control characters
/// and invalid bytes are shown as a faint `\xNN`.
pub(crate) fn text(bytes: impl AsRef<[u8]>) -> String {
    let mut markup = String::new();
    let push_escape = |markup: &mut String, bytes: &[u8]| {
        if !bytes.is_empty() {
            *markup += &format!("<span class=\"escape\">{}</span>", escape::line(bytes));
        }
    };
    for chunk in bytes.as_ref().utf8_chunks() {
        for character in chunk.valid().chars() {
            if escape::is_control(character) && !matches!(character, '\n' | '\t') {
                push_escape(&mut markup, character.encode_utf8(&mut [0; 4]).as_bytes());
            } else {
                push_character(&mut markup, character);
            }
        }
        push_escape(&mut markup, chunk.invalid());
    }
    markup
}

/// A name or label with no markup in it, so also fit for a quoted attribute or a `<title>`.
pub(crate) fn line(name: &str) -> String {
    let mut markup = String::new();
    escape::message(name).chars().for_each(|character| push_character(&mut markup, character));
    markup
}

fn push_character(markup: &mut String, character: char) {
    match character {
        '&' => markup.push_str("&amp;"),
        '<' => markup.push_str("&lt;"),
        '>' => markup.push_str("&gt;"),
        '"' => markup.push_str("&quot;"),
        '\'' => markup.push_str("&#39;"),
        _ => markup.push(character),
    }
}
