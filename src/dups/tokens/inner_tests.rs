//! Tests that stand in one file with the code that they test.

use std::ops::Range;

use crate::dups::language::Language;
use crate::dups::lexer::{Lexeme, LexemeKind};

/// How many lexemes of an attribute are looked at.
const LONGEST_ATTRIBUTE: usize = 40;

#[derive(Default)]
pub(in crate::dups) struct InnerTests {
    /// Their bytes, in order and apart.
    pub(in crate::dups) ranges: Vec<Range<usize>>,
    /// The names in `#[cfg(test)] mod name;`.
    pub(in crate::dups) modules: Vec<String>,
}

pub(in crate::dups) fn inner_tests(
    text: &[u8],
    lexemes: &[Lexeme],
    language: &Language,
) -> InnerTests {
    let mut tests = InnerTests::default();
    let openers: &[&str] = match language.family {
        "rust" => &["#"],
        "zig" => &["test \"", "test {"],
        "javascript" => &["if (import.meta.vitest)"],
        "java" | "kotlin" | "swift" => &["@Test", "@ParameterizedTest"],
        "csharp" => &["[Test]", "[TestCase(", "[TestMethod]", "[Fact]", "[Theory]"],
        "c" => &["TEST(", "TEST_F(", "TEST_P(", "TEST_CASE(", "BOOST_AUTO_TEST_CASE("],
        _ => return tests,
    };
    let mut rest = lexemes;
    while let [first, later @ ..] = rest {
        let here = std::mem::replace(&mut rest, later);
        let from = &text[first.start as usize..];
        let opens = |opener: &&str| {
            let after = || from.get(opener.len()).is_some_and(u8::is_ascii_alphanumeric);
            from[0] == opener.as_bytes()[0]
                && from.starts_with(opener.as_bytes())
                && !(opener.starts_with('@') && after())
        };
        if !first.starts_line || !openers.iter().any(opens) {
            continue;
        }
        if language.family == "rust" && !is_test_attribute(text, here) {
            continue;
        }
        let item = &here[..item_length(text, here, from.starts_with(b"#!"))];
        let spelling = |lexeme: &Lexeme| &text[lexeme.range()];
        if let [.., keyword, name, end] = item
            && (spelling(keyword), spelling(end)) == (b"mod", b";")
        {
            tests.modules.push(String::from_utf8_lossy(spelling(name)).into_owned());
        }
        tests.ranges.push(first.start as usize..item.last().unwrap_or(first).end as usize);
        rest = &here[item.len().max(1)..];
    }
    tests
}

/// Whether `lexemes` start with `#[test]`, `#[tokio::test]`, `#[cfg(all(test, unix))]` or the like.
fn is_test_attribute(text: &[u8], lexemes: &[Lexeme]) -> bool {
    let spellings = lexemes.iter().take(LONGEST_ATTRIBUTE).map(|lexeme| &text[lexeme.range()]);
    let inside = spellings.skip_while(|part| matches!(*part, b"#" | b"!" | b"["));
    let parts: Vec<&[u8]> = inside.take_while(|part| *part != b"]").collect();
    match parts[..] {
        [b"cfg", b"(", b"test", b")"] => true,
        [b"cfg", b"(", b"all", b"(", ref conditions @ ..] => {
            let mut depth = 0isize;
            conditions.iter().any(|&part| {
                depth += isize::from(part == b"(") - isize::from(part == b")");
                depth == 0 && part == b"test"
            })
        }
        _ => {
            let name = parts.iter().take_while(|part| **part != b"(").last();
            name.is_some_and(|&name| {
                matches!(name, b"test" | b"bench" | b"rstest" | b"test_case" | b"wasm_bindgen_test")
            })
        }
    }
}

/// How many lexemes the definition, statement or field at the start has; or with `takes_rest`, all
/// that is left of the block.
fn item_length(text: &[u8], lexemes: &[Lexeme], takes_rest: bool) -> usize {
    let (mut depth, mut is_definition) = (0usize, false);
    for (index, lexeme) in lexemes.iter().enumerate() {
        let spelling = &text[lexeme.range()];
        match spelling {
            _ if lexeme.kind == LexemeKind::Markup => return index,
            b"(" | b"[" | b"{" => depth += 1,
            b")" | b"]" | b"}" if depth == 0 => return index,
            b")" | b"]" | b"}" => depth -= 1,
            // Their commas part generic parameters or exceptions, and end nothing.
            b"fn" | b"fun" | b"func" | b"void" | b"impl" | b"struct" | b"enum" | b"trait"
            | b"type" | b"const" | b"static" | b"let" => is_definition = true,
            _ => {}
        }
        let ends = matches!(spelling, b"}" | b";") || spelling == b"," && !is_definition;
        if ends && depth == 0 && !takes_rest {
            return index + 1;
        }
    }
    lexemes.len()
}
