//! The kinds of comment, literal and page that the table of languages is written in.

#[derive(Debug)]
pub(in crate::dups) struct BlockComment {
    pub(in crate::dups) open: &'static str,
    pub(in crate::dups) close: &'static str,
    pub(in crate::dups) nests: bool,
}

/// A kind of string literal with fixed delimiters.
#[derive(Debug)]
pub(in crate::dups) struct Quote {
    pub(in crate::dups) open: &'static str,
    pub(in crate::dups) close: &'static str,
    pub(in crate::dups) escape: Escape,
    pub(in crate::dups) spans_lines: bool,
    /// What starts code inside the string. The code ends at the bracket that matches.
    pub(in crate::dups) interpolation: Option<&'static str>,
}

/// How a string holds its own closing delimiter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::dups) enum Escape {
    Backslash,
    Doubling,
    /// By doubling, or by a backslash inside a word: dialects differ on `'it\'s'` and `'C:\'`.
    Either,
    Never,
}

/// Syntax that fixed delimiters cannot describe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::dups) enum Form {
    /// `'a'` is a character, but the quote of a lifetime or a transpose stands alone.
    CharacterOrMark,
    /// `1'000`.
    QuoteInNumbers,
    /// `x'`.
    QuoteInWords,
    /// `font-size`.
    DashInWords,
    /// `SELECT` is `select`.
    CaselessWords,
    /// `r#"…"#`.
    RustRawString,
    /// `R"tag(…)tag"`.
    TaggedRawString,
    /// `r"--(…)--"`.
    DashedRawString,
    /// `#"…"#`.
    HashedRawString,
    /// `[==[…]==]`, which after `--` is a comment.
    LongBracket,
    /// `\\` to the end of the line.
    LineString,
    /// `<<END`, `<<~END`, `<<<END`.
    Heredoc,
    /// `<< END`, where it cannot be a shift.
    SpacedHeredoc,
    /// `/…/` where a value may start.
    RegexLiteral,
    /// `%w(…)`.
    PercentLiteral,
    /// `qw(…)`, `s/…/…/`.
    QuoteOperator,
    /// `~r/…/`.
    Sigil,
    /// `?"` where a value may start.
    QuestionCharacter,
    /// A call needs no brackets, so `name /a/` and `name %(a)` pass literals.
    BareArguments,
    /// `=pod` to `=cut`, `=begin` to `=end`, and all that follows `__END__`.
    DocumentBlock,
    /// `$#`, `$'` and `$"` are variables.
    PunctuationVariable,
    /// `\"` outside a string is a plain quote, and `#` inside a word starts no comment.
    ShellWord,
    /// A line that starts with a name calls it.
    Commands,
    /// `#[` starts an attribute, not a comment.
    HashAttribute,
    /// A long string that opens a file or a block is a comment.
    Docstring,
    /// `url(//host/*)`.
    BareUrl,
    /// `<p>it's text</p>` where a value may start.
    Jsx,
    /// The value of an attribute, where other quotes are text.
    AttributeValue,
    /// The `b` of `b"…"` is no name.
    StringPrefix,
    /// A statement may end with its line, or with `;`.
    OptionalSemicolon,
}

/// Forms that the first release did not know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::dups) enum Rare {
    /// A `//` comment goes on after a `\` at the end of its line.
    SplicedComment,
    /// `/* a /* b */ c */`, in some dialects.
    NestedComment,
    /// `/…/x` over several lines.
    LongPattern,
    /// `if (a) /…/`.
    PatternAfterCondition,
    /// What opens a string, and what opens code in it: `$"{f("a")}"`.
    QuotesInHole(&'static str, &'static str),
    /// A name, an operator or a command between these signs.
    Between(&'static str, &'static str),
    /// `"""a "b""""`.
    QuotesBeforeClose,
    /// `\z` skips the white space after it, line ends too.
    SkippedSpace,
    /// `$$"""…"""`, in which `${` is text.
    DollarString,
    /// `$tag$…$tag$`.
    DollarQuoted,
    /// `~HTML(…)`.
    LongSigil,
    /// `[name|…|]`.
    QuasiQuote,
    /// `s,a,b,` and `m {a}`.
    OddDelimiter,
    /// `format NAME =`.
    Picture,
    /// `<a>…</a>`.
    Element,
    /// A heredoc whose end word is in backticks.
    CommandHeredoc,
    /// `$main'name`.
    PackageQuote,
    /// `return'"'`.
    CharacterAfterWord,
    /// A method that is called by a backtick.
    BacktickName,
    /// `(# remark`.
    CommentAfterBracket,
    /// `\echo`, `PROMPT` and `#remark`.
    ClientLine,
    /// `q'[…]'`.
    ChosenQuote,
    /// A line that starts with `=name` or `__END__` and is code all the same.
    NoDocument,
}

/// Where in a file the code is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::dups) enum Embedding {
    WholeFile,
    ScriptElements,
    PhpTags,
    /// A template, with script and style elements.
    Component,
    Fences,
    /// In the JSON of a notebook.
    Cells,
}
