//! A rough reading of each language, which owes nothing to the lexer under test.

use regex::Regex;

pub struct Syntax {
    pub name: &'static str,
    pub extension: &'static str,
    pub line_comment: &'static str,
    /// Whether a function ends at a `}`, rather than where its indentation does.
    pub has_braces: bool,
    /// Whether a simple statement ends with `;`.
    pub has_semicolons: bool,
    /// Matches a function's first line. The first group is its name.
    pub heading: Regex,
    token: Regex,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Comment,
    String,
    Word,
    Other,
}

pub struct Token<'a> {
    pub kind: Kind,
    pub start: usize,
    pub text: &'a str,
}

impl Syntax {
    pub fn all() -> [Self; 5] {
        const DOUBLE: &str = r#""(?:\\.|[^"\\])*""#;
        const SINGLE: &str = r"'(?:\\.|[^'\\])*'";
        let (slashes, hash) = (r"//[^\n]*|/\*.*?\*/", r"(?:^|\s)#[^\n]*");
        let quoted = format!("{DOUBLE}|{SINGLE}");
        let python = format!(r#"""".*?"""|'''.*?'''|{quoted}"#);
        let pattern = |end: &str| format!(r"(?:\\.|[^{end}\\])*{end}");
        let patterns = ["/", "@", ","].map(|end| format!("s{end}{0}{0}|m?{end}{0}", pattern(end)));
        let perl = format!(r"{quoted}|`[^`]*`|[=!]~ (?:{})\w*", patterns.join("|"));
        let rust = format!(r"{DOUBLE}|'(?:\\.|[^'\\])'");
        [
            Self::new("C", "c", slashes, &quoted, r"^\w[\w *]* \*?(\w+)\([^;]*$"),
            Self::new("Python", "py", hash, &python, r"^\s*def (\w+)\("),
            Self::new(
                "Rust",
                "rs",
                slashes,
                &rust,
                r"^\s*(?:pub\S* )?(?:const |unsafe )*fn (\w+).*\{$",
            ),
            Self::new("Perl", "pl", hash, &perl, r"^sub (\w+)[^;}]*$"),
            Self::new("shell", "sh", hash, &quoted, r"^(?:function )?(\w+) ?\(\) ?\{?$"),
        ]
    }

    fn new(
        name: &'static str,
        extension: &'static str,
        comment: &str,
        string: &str,
        heading: &str,
    ) -> Self {
        let operator = r"->|=>|::|\+\+|--|&&|\|\||<<|\.\.|[-+*/%&|^<>=!]=|\S";
        Self {
            name,
            extension,
            line_comment: if comment.starts_with("//") { "//" } else { "#" },
            has_braces: extension != "py",
            has_semicolons: !["py", "sh"].contains(&extension),
            heading: Regex::new(heading).unwrap(),
            token: Regex::new(&format!(
                r"(?s)({comment})|({string})|\d\w*(?:\.\d\w*)*|(\w+)|{operator}"
            ))
            .unwrap(),
        }
    }

    pub fn tokens<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Token<'a>> {
        self.token.captures_iter(text).map(|found| {
            let mut kinds = [Kind::Comment, Kind::String, Kind::Word].into_iter().zip(1..);
            let kind = kinds.find(|&(_, group)| found.get(group).is_some());
            let whole = found.get(0).expect("group 0 is the match");
            Token {
                kind: kind.map_or(Kind::Other, |(kind, _)| kind),
                start: whole.start(),
                text: whole.as_str(),
            }
        })
    }
}
