//! Real functions, cut out of a source tree by their indentation.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::syntax::{Kind, Syntax};

pub const MIN_TOKENS: usize = 70;
/// An edit leaves this many. Both detectors ask for 50, but each counts in its own way.
pub const MIN_SHARED_TOKENS: usize = 55;
pub const MIN_LINES: usize = 8;
const MAX_LINES: usize = 80;
/// So that the C functions come from all over the tree.
const MAX_FILES: usize = 1000;

pub struct Function {
    pub file: PathBuf,
    /// 1-based.
    pub first_line: usize,
    pub name: String,
    pub text: String,
    /// The 0-based lines of `text` that are each one whole statement. There is at least one.
    pub statements: Vec<usize>,
}

/// The functions of some random files below `root`, in random order.
pub fn collect(root: &Path, syntax: &Syntax, random: &mut fastrand::Rng) -> Vec<Function> {
    let entries = ignore::WalkBuilder::new(root).standard_filters(false).build().flatten();
    let mut files: Vec<PathBuf> = entries
        .filter(|entry| !entry.path_is_symlink())
        .map(ignore::DirEntry::into_path)
        .filter(|path| path.extension().is_some_and(|extension| extension == syntax.extension))
        .collect();
    files.sort();
    random.shuffle(&mut files);
    let mut functions: Vec<_> =
        files.iter().take(MAX_FILES).flat_map(|file| in_file(file, syntax)).collect();
    random.shuffle(&mut functions);
    functions
}

fn in_file(file: &Path, syntax: &Syntax) -> Vec<Function> {
    let text = fs::read_to_string(file).unwrap_or_default();
    let lines: Vec<&str> = text.lines().collect();
    let function = |first: usize| {
        let name = syntax.heading.captures(lines[first])?[1].to_owned();
        let text = lines[extent(&lines, first, syntax)?].join("\n") + "\n";
        // A docstring is a comment, and the text of a heredoc cannot be told from code here.
        let is_code = |kind, text: &str| kind != Kind::Comment && !text.starts_with(r#"""""#);
        let size = syntax.tokens(&text).filter(|token| is_code(token.kind, token.text)).count();
        // Rows of data are left out on purpose, so they must not be what makes a function long enough.
        let is_data = |line: &&str| {
            line.ends_with(',') && syntax.tokens(line).all(|token| token.kind != Kind::Word)
        };
        let size = size.saturating_sub(
            text.lines().filter(is_data).flat_map(|line| syntax.tokens(line)).count(),
        );
        let has_heredoc = ["pl", "sh"].contains(&syntax.extension) && text.contains("<<");
        let statements = statements(&text, syntax, size.saturating_sub(MIN_SHARED_TOKENS));
        let is_prototype = syntax.extension == "c" && text.find(';') < text.find('{');
        let is_cut = text.matches(r#"""""#).count() % 2 == 1;
        let is_fit = !is_prototype
            && !is_cut
            && size >= MIN_TOKENS
            && !has_heredoc
            && !statements.is_empty();
        is_fit.then(|| Function {
            file: file.to_owned(),
            first_line: first + 1,
            name,
            text,
            statements,
        })
    };
    (0..lines.len()).filter_map(function).collect()
}

pub fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start().len()]
}

fn extent(lines: &[&str], first: usize, syntax: &Syntax) -> Option<Range<usize>> {
    let margin = indentation(lines[first]);
    let mut later = (first + 1..lines.len()).take(MAX_LINES);
    let is_filled = |&line: &usize| !lines[line].trim().is_empty();
    let last = if syntax.has_braces {
        later.find(|&line| lines[line].strip_prefix(margin) == Some("}"))?
    } else {
        let next = later
            .find(|line| is_filled(line) && indentation(lines[*line]).len() <= margin.len())?;
        (first..next).rfind(is_filled)?
    };
    (last + 1 - first >= MIN_LINES).then_some(first..last + 1)
}

/// The lines that are a call or an assignment with nothing left open before or after them.
fn statements(text: &str, syntax: &Syntax, max_tokens: usize) -> Vec<usize> {
    let mut lines = vec![Vec::new(); text.lines().count()];
    for token in syntax.tokens(text).filter(|token| token.kind != Kind::Comment) {
        // A string that spans lines is on each of them.
        let first = text[..token.start].matches('\n').count();
        lines[first..=first + token.text.matches('\n').count()]
            .iter_mut()
            .for_each(|line| line.push(token.text));
    }
    let (mut depth, mut is_continued, mut found) = (0, false, Vec::new());
    for (number, tokens) in lines.iter().enumerate().filter(|(_, tokens)| !tokens.is_empty()) {
        let count =
            |set: &[&str]| tokens.iter().filter(|token| set.contains(token)).count() as isize;
        let starts_afresh = depth == 0 && !is_continued;
        depth += count(&["(", "["]) - count(&[")", "]"]);
        let last = tokens[tokens.len() - 1];
        is_continued = match syntax.has_semicolons {
            true => ![";", "{", "}"].contains(&last),
            false => ["\\", "|", "&&", "||", ",", "{"].contains(&last),
        };
        let heads_block = [":", "{", "}"].contains(&last)
            || count(&["if", "elif", "for", "while", "case", "do", "then", "done", "fi", "esac"])
                > 0;
        let is_whole =
            starts_afresh && depth == 0 && !is_continued && count(&["{"]) == count(&["}"]);
        let is_one_line = !tokens.iter().any(|token| token.contains('\n'));
        if number > 0
            && (3..=max_tokens).contains(&tokens.len())
            && is_whole
            && is_one_line
            && !heads_block
        {
            found.push(number);
        }
    }
    found
}
