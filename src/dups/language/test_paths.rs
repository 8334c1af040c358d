//! The folders and file names in which each language keeps its tests.

use std::path::Path;

use super::{Language, lists};

/// Words that make a folder one of tests, if its name starts or ends with one.
const TEST_WORDS: &str = "test tests unittest unittests selftest selftests testsuite testcases";
const TEST_FOLDERS: &str = "testing testdata testthat testutil testutils testfixtures e2e cypress \
                            __mocks__ __fixtures__ __testfixtures__";

impl Language {
    /// Whether a file in this language is a test, by its `path` from the top of its project.
    pub(in crate::dups) fn is_test_path(&self, path: &Path) -> bool {
        let mut parts = path.iter().rev().map(|part| part.to_string_lossy());
        parts.next().is_some_and(|name| self.is_test_file(&name))
            || parts.any(|name| self.is_test_folder(&name))
    }

    fn is_test_folder(&self, name: &str) -> bool {
        let own = match self.family {
            "ruby" => "spec specs features",
            "javascript" | "lua" | "php" => "spec specs",
            "perl" => "t xt",
            "rust" => "benches",
            "c" => "kunit",
            _ => "",
        };
        let lower = name.to_ascii_lowercase();
        let words = || lower.split(['-', '_', '.']).filter(|word| !word.is_empty());
        lists(own, &lower)
            || lists(TEST_FOLDERS, &lower)
            || words().take(1).chain(words().next_back()).any(|word| lists(TEST_WORDS, word))
            || ends_in_word(name, "Test Tests")
    }

    fn is_test_file(&self, name: &str) -> bool {
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let first = stem.split(['-', '_', '.']).next().unwrap_or_default();
        let last = stem.rsplit(['-', '_', '.']).next().unwrap_or_default();
        let is_marked = || lists("test tests", first) || lists(TEST_WORDS, last);
        let is_class = || {
            let rest = stem.strip_prefix("Test").unwrap_or_default();
            rest.starts_with(char::is_uppercase) || ends_in_word(stem, "Test Tests TestCase IT")
        };
        match self.family {
            "go" => stem.ends_with("_test"),
            "java" | "csharp" | "php" => is_class(),
            "kotlin" | "scala" | "swift" | "haskell" => {
                is_class() || ends_in_word(stem, "Spec Suite")
            }
            "javascript" => {
                let mut kinds = stem.split('.').skip(1);
                is_marked()
                    || kinds.any(|kind| lists("test spec cy e2e e2e-spec test-d", kind))
                    || stem.ends_with("_spec")
            }
            "ruby" | "lua" => is_marked() || stem.ends_with("_spec") || stem == "spec_helper",
            "c" => is_marked() || last == "kunit" || ends_in_word(stem, "Test Tests"),
            _ => is_marked() || lists("conftest runtests", stem) || name.ends_with(".t"),
        }
    }
}

/// Whether a name in camel case ends in one of `words`, as `ParserTest` does and `SPLIT` does not.
fn ends_in_word(name: &str, words: &str) -> bool {
    let mut rests = words.split(' ').filter_map(|word| Some((word, name.strip_suffix(word)?)));
    rests
        .any(|(word, rest)| word.contains(char::is_lowercase) || rest.ends_with(char::is_lowercase))
}
