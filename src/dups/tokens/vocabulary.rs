//! The words and signs of a language, by their hashes.

use std::sync::OnceLock;

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::imports::Imports;
use crate::dups::language::{Form, LANGUAGES, Language};

// These count only in a language that has them as keywords.
const ACTING: &str = "if elif elsif unless for foreach while until loop repeat switch match when \
    return yield await throw raise try catch except goto defer assert with select insert update join";
const DEFINING: &str = "def defp defmacro fn func fun function sub class interface impl trait \
    pub public private protected internal override export";
const ENDING: &str = "end fi done esac endif";
const CONSTANTS: &str = "true false null nil undefined True False None NULL nullptr TRUE FALSE";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reserved {
    Acting,
    Defining,
    Ending,
    Other,
    Constant,
}

/// A language's table entry in the form that is quick to ask.
pub(super) struct Vocabulary {
    /// Keeps the tokens of unrelated languages apart.
    seed: u64,
    pub(super) reserved: foldhash::HashMap<u64, Reserved>,
    punctuation: [u64; 128],
    pub(super) imports: Imports,
    pub(super) is_caseless: bool,
    pub(super) has_commands: bool,
    pub(super) has_prefixes: bool,
    pub(super) has_names: bool,
}

impl Vocabulary {
    pub(super) fn of(language: &'static Language) -> &'static Self {
        static ALL: [OnceLock<Vocabulary>; LANGUAGES.len() + 1] = [const { OnceLock::new() }; _];
        let index = LANGUAGES.iter().position(|listed| std::ptr::eq(listed, language));
        ALL[index.unwrap_or(LANGUAGES.len())].get_or_init(|| Self::new(language))
    }

    fn new(language: &Language) -> Self {
        let seed = xxh3_64(language.family.as_bytes());
        let hash = |word: &str| xxh3_64_with_seed(word.as_bytes(), seed);
        let roles = [
            (ACTING, Reserved::Acting),
            (DEFINING, Reserved::Defining),
            (ENDING, Reserved::Ending),
        ];
        let keywords = language.keywords.split_ascii_whitespace().map(|word| {
            let listed =
                roles.iter().find(|(list, _)| list.split(' ').any(|listed| listed == word));
            (hash(word), listed.map_or(Reserved::Other, |&(_, role)| role))
        });
        let constants = CONSTANTS.split(' ').map(|word| (hash(word), Reserved::Constant));
        Self {
            seed,
            reserved: keywords.chain(constants).collect(),
            punctuation: std::array::from_fn(|byte| xxh3_64_with_seed(&[byte as u8], seed)),
            imports: Imports::new(language),
            is_caseless: language.has(Form::CaselessWords),
            has_commands: language.has(Form::Commands),
            has_prefixes: language.has(Form::StringPrefix),
            has_names: !language.is_plain_text(),
        }
    }

    #[inline]
    pub(super) fn hash(&self, text: &[u8]) -> u64 {
        match text {
            &[byte @ ..128] => self.punctuation[usize::from(byte)],
            _ => xxh3_64_with_seed(text, self.seed),
        }
    }
}
