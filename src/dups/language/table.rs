//! The languages. A new one is one more entry in [`LANGUAGES`].

use super::Form::*;
use super::Rare::*;
use super::{BlockComment, Embedding, Escape, Language, Quote};

impl Quote {
    const fn line(delimiter: &'static str) -> Self {
        let escape = Escape::Backslash;
        Self { open: delimiter, close: delimiter, escape, spans_lines: false, interpolation: None }
    }

    const fn lines(delimiter: &'static str) -> Self {
        Self { spans_lines: true, ..Self::line(delimiter) }
    }

    const fn opened_by(self, open: &'static str) -> Self {
        Self { open, ..self }
    }

    const fn escaped_by(self, escape: Escape) -> Self {
        Self { escape, ..self }
    }

    const fn raw(self) -> Self {
        self.escaped_by(Escape::Never)
    }

    const fn with_code(self, interpolation: &'static str) -> Self {
        Self { interpolation: Some(interpolation), ..self }
    }
}

const DOUBLE: Quote = Quote::line("\"");
const SINGLE: Quote = Quote::line("'");
const LONG_DOUBLE: Quote = Quote::lines("\"");
const LONG_SINGLE: Quote = Quote::lines("'");
const TRIPLE_DOUBLE: Quote = Quote::lines("\"\"\"");
const TRIPLE_SINGLE: Quote = Quote::lines("'''");
const BACKTICK: Quote = Quote::lines("`");

const SLASH_STAR: &[BlockComment] = &[BlockComment { open: "/*", close: "*/", nests: false }];
const NESTED_SLASH_STAR: &[BlockComment] = &[BlockComment { open: "/*", close: "*/", nests: true }];

/// Any other text: no comments, no strings, and no word may be renamed.
pub(crate) static PLAIN_TEXT: Language = BARE;

const BARE: Language = Language {
    name: "text", family: "text", files: "", interpreters: "",
    line_comments: &[], block_comments: &[], quotes: &[], forms: &[], rare_forms: &[],
    embedding: Embedding::WholeFile, is_on_request: false, keywords: "", imports: &[],
};

const BRACED: Language =
    Language { line_comments: &["//"], block_comments: SLASH_STAR, quotes: &[DOUBLE, SINGLE], ..BARE };

const SCRIPTED: Language =
    Language { line_comments: &["#"], quotes: &[LONG_DOUBLE, LONG_SINGLE], ..BARE };

const C: Language = Language {
    name: "c", family: "c", files: "c h",
    forms: &[QuoteInNumbers, TaggedRawString, StringPrefix], rare_forms: &[SplicedComment],
    // The words of C++ that C programs use as names, such as `new` and `class`, are left out.
    keywords: "auto bool break case catch char const constexpr continue default define do double \
        else endif enum extern float for goto if ifdef ifndef inline int long return short signed \
        sizeof static struct switch throw typedef typename union unsigned using void volatile \
        while",
    imports: &["# include", "# import", "# pragma once", "@ import", "using namespace", "import _"],
    ..BRACED
};

const JAVASCRIPT: Language = Language {
    name: "javascript", family: "javascript", files: "js jsx mjs cjs", interpreters: "node nodejs",
    quotes: &[DOUBLE, SINGLE, BACKTICK.with_code("${")],
    forms: &[RegexLiteral, Jsx, OptionalSemicolon], rare_forms: &[PatternAfterCondition],
    keywords: "as async await break case catch class const continue default delete do else enum \
        export extends finally for function if implements import in instanceof interface let new of \
        private protected public readonly return static super switch this throw try typeof var void \
        while yield",
    imports: &[
        "import _", "import {", "import *", "import \"", "export * from", "require ( \" )",
        "const _ = require (", "let _ = require (", "var _ = require (", "const { … } = require (",
        "export { … } from",
    ],
    ..BRACED
};

const TYPESCRIPT: Language = Language {
    name: "typescript", files: "ts mts cts", interpreters: "deno ts-node",
    forms: &[RegexLiteral, OptionalSemicolon],
    ..JAVASCRIPT
};

const HTML: Language = Language {
    name: "html", files: "html htm", interpreters: "", embedding: Embedding::ScriptElements,
    ..TYPESCRIPT
};

const CSS: Language = Language {
    name: "css", family: "css", files: "css", line_comments: &[],
    forms: &[DashInWords, BareUrl], imports: &["@ import", "@ use"],
    ..BRACED
};

/// The template of a component. Its scripts and styles are read in their own languages.
const COMPONENT: Language = Language {
    name: "vue", family: "template", files: "vue",
    block_comments: &[BlockComment { open: "<!--", close: "-->", nests: false }],
    forms: &[DashInWords, AttributeValue], embedding: Embedding::Component, is_on_request: true,
    keywords: "a button div each else form h1 h2 h3 if img input label li option p select slot span \
        table td template th tr ul v-else v-for v-if v-model v-show",
    ..BARE
};

pub(crate) static LANGUAGES: &[Language] = &[
    C,
    Language { name: "cpp", files: "cc cpp cxx c++ hh hpp hxx h++ ipp inl cu cuh", ..C },
    Language { name: "objective-c", files: "m mm", ..C },
    Language {
        name: "csharp", family: "csharp", files: "cs",
        quotes: &[
            Quote::lines("\"\"\"\"").raw(), TRIPLE_DOUBLE.raw(),
            LONG_DOUBLE.opened_by("@\"").escaped_by(Escape::Doubling),
            LONG_DOUBLE.opened_by("@$\"").escaped_by(Escape::Doubling),
            DOUBLE, SINGLE,
        ],
        rare_forms: &[QuotesInHole("$\"", "{")],
        keywords: "abstract as async await base bool break case catch class const continue default \
            do double else enum finally for foreach if in int interface internal is lock long \
            namespace new out override private protected public readonly ref return static string \
            struct switch this throw try typeof using var virtual void while yield",
        imports: &["using _ .", "using _ ;", "using _ =", "using static", "global using"],
        ..BRACED
    },
    Language {
        name: "java", family: "java", files: "java",
        quotes: &[TRIPLE_DOUBLE, DOUBLE, SINGLE],
        keywords: "abstract assert boolean break byte case catch char class continue default do \
            double else enum extends final finally float for if implements instanceof int interface \
            long new private protected public return short static super switch synchronized this \
            throw throws try var void while",
        imports: &["import _", "package _"],
        ..BRACED
    },
    Language {
        name: "kotlin", family: "kotlin", files: "kt kts", block_comments: NESTED_SLASH_STAR,
        quotes: &[TRIPLE_DOUBLE.raw().with_code("${"), DOUBLE.with_code("${"), SINGLE, Quote::line("`")],
        rare_forms: &[DollarString, QuotesBeforeClose],
        keywords: "as break catch class continue do else finally for fun if in interface internal is \
            object override private protected public return super suspend this throw try val var \
            when while",
        imports: &["import _", "package _"],
        ..BRACED
    },
    Language {
        name: "scala", family: "scala", files: "scala sc", block_comments: NESTED_SLASH_STAR,
        quotes: &[TRIPLE_DOUBLE.raw(), DOUBLE], forms: &[CharacterOrMark, StringPrefix],
        rare_forms: &[QuotesBeforeClose, QuotesInHole("s\"", "${"), QuotesInHole("f\"", "${"), Element],
        keywords: "case catch class def do else extends final finally for if implicit lazy match new \
            object override private protected return sealed super then this throw trait try type val \
            var while with yield",
        imports: &["import _", "package _"],
        ..BRACED
    },
    Language {
        name: "go", family: "go", files: "go", quotes: &[DOUBLE, SINGLE, BACKTICK.raw()],
        keywords: "break case chan const continue default defer else fallthrough for func go goto if \
            interface map range return select struct switch type var",
        imports: &["import", "package _"],
        ..BRACED
    },
    Language {
        name: "rust", family: "rust", files: "rs", block_comments: NESTED_SLASH_STAR,
        quotes: &[LONG_DOUBLE], forms: &[CharacterOrMark, RustRawString, StringPrefix],
        rare_forms: &[CharacterAfterWord],
        keywords: "as async await break const continue crate dyn else enum extern fn for if impl in \
            let loop match mod move mut pub ref return self Self static struct super trait type \
            unsafe where while",
        imports: &[
            "use", "pub use", "pub ( _ ) use", "extern crate", "mod _ ;", "pub mod _ ;",
            "pub ( _ ) mod _ ;",
        ],
        ..BRACED
    },
    Language {
        name: "swift", family: "swift", files: "swift", block_comments: NESTED_SLASH_STAR,
        quotes: &[TRIPLE_DOUBLE.with_code("\\("), DOUBLE.with_code("\\(")], forms: &[HashedRawString],
        keywords: "as async await break case catch class continue default defer do else enum \
            extension for func guard if in init is let override private protocol public repeat \
            return self static struct super switch throw throws try var where while",
        imports: &["import _", "@ testable import"],
        ..BRACED
    },
    Language {
        name: "dart", family: "dart", files: "dart", block_comments: NESTED_SLASH_STAR,
        quotes: &[
            TRIPLE_DOUBLE.opened_by("r\"\"\"").raw(), TRIPLE_SINGLE.opened_by("r'''").raw(),
            DOUBLE.opened_by("r\"").raw(), SINGLE.opened_by("r'").raw(),
            TRIPLE_DOUBLE.with_code("${"), TRIPLE_SINGLE.with_code("${"),
            DOUBLE.with_code("${"), SINGLE.with_code("${"),
        ],
        keywords: "as async await break case catch class const continue default do else enum extends \
            final finally for if in is late new return static super switch this throw try var void \
            while with yield",
        imports: &["import \"", "export \"", "part \"", "part of", "library _"],
        ..BRACED
    },
    Language {
        name: "zig", family: "zig", files: "zig", block_comments: &[], forms: &[LineString],
        keywords: "and break catch comptime const continue defer else enum errdefer error fn for if \
            inline or orelse pub return struct switch test try union unreachable var while",
        imports: &["const _ = @ import (", "pub const _ = @ import ("],
        ..BRACED
    },
    JAVASCRIPT,
    TYPESCRIPT,
    Language { files: "tsx", interpreters: "", forms: JAVASCRIPT.forms, ..TYPESCRIPT },
    HTML,
    Language { name: "vue", files: "vue", ..HTML },
    Language { name: "svelte", files: "svelte", ..HTML },
    Language {
        name: "python", family: "python", files: "py pyi pyw", interpreters: "python pypy",
        quotes: &[TRIPLE_DOUBLE, TRIPLE_SINGLE, DOUBLE, SINGLE], forms: &[Docstring, StringPrefix],
        keywords: "and as assert async await break class continue def del elif else except finally \
            for from global if in is lambda nonlocal not or pass raise return try while with yield",
        imports: &["import _", "from … import"],
        ..SCRIPTED
    },
    Language {
        name: "ruby", family: "ruby", files: "rb rake gemspec Rakefile Gemfile", interpreters: "ruby",
        quotes: &[LONG_DOUBLE.with_code("#{"), LONG_SINGLE, BACKTICK.with_code("#{")],
        forms: &[
            Heredoc, RegexLiteral, PercentLiteral, DocumentBlock, PunctuationVariable,
            QuestionCharacter, BareArguments,
        ],
        rare_forms: &[BacktickName, CommandHeredoc, LongPattern, NoDocument],
        keywords: "and begin break case class def do else elsif end ensure for if in module next not \
            or rescue return self super then unless until when while yield",
        imports: &["require", "require_relative"],
        ..SCRIPTED
    },
    Language {
        name: "php", family: "php", files: "php phtml", interpreters: "php",
        line_comments: &["//", "#"], block_comments: SLASH_STAR,
        quotes: &[LONG_DOUBLE.with_code("{$"), LONG_SINGLE],
        forms: &[Heredoc, HashAttribute], rare_forms: &[Between("`", "`")],
        embedding: Embedding::PhpTags, is_on_request: false,
        keywords: "abstract array as break case catch class const continue default do echo else \
            elseif extends final finally fn for foreach function if implements instanceof interface \
            match new private protected public return static switch throw trait try use while yield",
        imports: &["use _", "namespace _", "require", "require_once", "include", "include_once"],
    },
    Language {
        name: "perl", family: "perl", files: "pl pm", interpreters: "perl",
        forms: &[Heredoc, RegexLiteral, QuoteOperator, DocumentBlock, PunctuationVariable],
        rare_forms: &[
            OddDelimiter, LongPattern, Picture, PackageQuote, CommandHeredoc, NoDocument,
            Between("`", "`"), Between("<", ">"),
        ],
        keywords: "and cmp do else elsif eq for foreach ge gt if last le local lt my ne next not or \
            our return sub unless until while",
        imports: &["use _", "require _", "package _"],
        ..SCRIPTED
    },
    Language {
        name: "lua", family: "lua", files: "lua", interpreters: "lua luajit",
        line_comments: &["--"], quotes: &[DOUBLE, SINGLE], forms: &[LongBracket],
        rare_forms: &[SkippedSpace],
        keywords: "and break do else elseif end for function goto if in local not or repeat return \
            then until while",
        imports: &["require", "local _ = require"],
        ..BARE
    },
    Language {
        name: "r", family: "r", files: "r", interpreters: "Rscript",
        quotes: &[LONG_DOUBLE, LONG_SINGLE, Quote::line("`")], forms: &[DashedRawString],
        rare_forms: &[Between("%", "%")],
        keywords: "break else for function if in next repeat return while",
        imports: &["library (", "require ("],
        ..SCRIPTED
    },
    Language {
        name: "julia", family: "julia", files: "jl", interpreters: "julia",
        block_comments: &[BlockComment { open: "#=", close: "=#", nests: true }],
        quotes: &[
            TRIPLE_DOUBLE.opened_by("raw\"\"\""), LONG_DOUBLE.opened_by("raw\""),
            TRIPLE_DOUBLE.opened_by("r\"\"\""), LONG_DOUBLE.opened_by("r\""),
            TRIPLE_DOUBLE.with_code("$("), LONG_DOUBLE.with_code("$("), BACKTICK,
        ],
        forms: &[CharacterOrMark],
        keywords: "begin break catch const continue do else elseif end finally for function if in \
            let macro module mutable return struct try where while",
        imports: &["using _", "import _", "include (", "export _"],
        ..SCRIPTED
    },
    Language {
        name: "haskell", family: "haskell", files: "hs", interpreters: "runhaskell runghc",
        line_comments: &["--"], block_comments: &[BlockComment { open: "{-", close: "-}", nests: true }],
        quotes: &[DOUBLE], forms: &[CharacterOrMark, QuoteInWords], rare_forms: &[QuasiQuote],
        keywords: "case class data deriving do else if in instance let module newtype of then type where",
        imports: &["import _"],
        ..BARE
    },
    Language {
        name: "elixir", family: "elixir", files: "ex exs", interpreters: "elixir",
        quotes: &[TRIPLE_DOUBLE.with_code("#{"), TRIPLE_SINGLE, LONG_DOUBLE.with_code("#{"), LONG_SINGLE],
        forms: &[Sigil],
        rare_forms: &[
            LongSigil, QuotesInHole("~s(", "#{"), QuotesInHole("~s[", "#{"), QuotesInHole("~r/", "#{"),
        ],
        keywords: "after and case catch cond def defmacro defmodule defp do else end fn for if in not \
            or receive rescue try unless when with",
        imports: &["import _", "alias _", "require _", "use _"],
        ..SCRIPTED
    },
    Language {
        name: "shell", family: "shell", files: "sh bash zsh ksh", interpreters: "sh bash zsh ksh dash ash",
        quotes: &[LONG_DOUBLE.with_code("$("), LONG_SINGLE.opened_by("$'"), LONG_SINGLE.raw()],
        forms: &[Heredoc, SpacedHeredoc, ShellWord, Commands],
        rare_forms: &[QuotesInHole("\"", "${"), QuotesInHole("\"", "`"), CommentAfterBracket],
        keywords: "case do done elif else esac fi for function if in local return then until while",
        imports: &["source"],
        ..SCRIPTED
    },
    Language {
        name: "sql", family: "sql", files: "sql",
        line_comments: &["--", "# "], block_comments: SLASH_STAR,
        quotes: &[
            LONG_SINGLE.opened_by("E'"), LONG_SINGLE.escaped_by(Escape::Either),
            DOUBLE.escaped_by(Escape::Doubling),
        ],
        forms: &[CaselessWords],
        rare_forms: &[
            NestedComment, DollarQuoted, ChosenQuote, ClientLine, Between("`", "`"), Between("[", "]"),
        ],
        keywords: "all alter and as begin between by case create default delete distinct drop else \
            end exists from group having in index inner insert into is join key left like limit not \
            on or order outer primary references right select set table then union update values \
            view when where with",
        ..BARE
    },
    CSS,
    Language { name: "scss", files: "scss less", line_comments: &["//"], ..CSS },
    COMPONENT,
    Language { name: "svelte", files: "svelte", ..COMPONENT },
    Language {
        name: "hcl", family: "hcl", files: "tf tfvars hcl tofu nomad", line_comments: &["#", "//"],
        quotes: &[DOUBLE.with_code("${")], forms: &[Heredoc, DashInWords], is_on_request: true,
        keywords: "data dynamic for if in locals module output provider resource variable",
        ..BRACED
    },
    Language {
        name: "markdown", files: "md markdown mdx rmd qmd", embedding: Embedding::Fences,
        is_on_request: true, ..BARE
    },
    Language { name: "notebook", files: "ipynb", embedding: Embedding::Cells, is_on_request: true, ..BARE },
];
