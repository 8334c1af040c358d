//! Lexemes to the tokens that are compared, without what is left out.

mod imports;
mod inner_tests;
mod left_out;
mod reader;
mod semicolons;
mod tables;
mod vocabulary;

pub(super) use inner_tests::inner_tests;
pub(super) use left_out::{is_bundle, is_generated, is_minified};
pub(super) use reader::read_tokens;

/// What a renamed copy may do with a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// Matches nothing: it stands between files, and for code that is to be ignored.
    Barrier,
    /// A keyword or punctuation, which must stay.
    Fixed,
    /// May be replaced by another name, the same one each time.
    Name,
    /// May be replaced by any literal.
    Literal,
}

/// Facts about a token's place in the code. They shape and rank clones, but play no part in matching.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Mark {
    StartsLine = 1,
    /// Starts a definition, or a statement at the left margin.
    Outer = 2,
    /// Starts the first line after a block has ended.
    AfterBlock = 4,
    /// Ends something: a closing bracket, `end`, `;` or `,`.
    Ends = 8,
    /// Shows that the code does something: a branch, a loop, an assignment or a call.
    Acts = 16,
    /// Starts a line that is indented more than the one before.
    Indented = 32,
    /// Starts a line after an empty one or a comment.
    AfterBlank = 64,
    /// Is `{` or `}`.
    Brace = 128,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    /// The class in the low two bits, and above them a hash of the text and the language family.
    pub(super) symbol: u32,
    /// Its bytes in its file.
    pub(super) start: u32,
    pub(super) end: u32,
    /// For a name, how many tokens back it last stood; 0 if that is too far, or never.
    pub(super) previous: u16,
    /// Likewise ahead.
    pub(super) next: u8,
    marks: u8,
}

impl Token {
    pub(super) const BARRIER: Self =
        Self { symbol: 0, start: 0, end: 0, previous: 0, next: 0, marks: Mark::Outer as u8 };

    fn symbol_of(hash: u64, class: Class) -> u32 {
        (hash as u32) << 2 | class as u32
    }

    /// The symbol without its class, and so the same whichever words are taken for keywords.
    pub(super) fn spelling_hash(self) -> u32 {
        self.symbol >> 2
    }

    #[inline]
    pub(super) fn class(self) -> Class {
        [Class::Barrier, Class::Fixed, Class::Name, Class::Literal][self.symbol as usize & 3]
    }

    #[inline]
    pub(super) fn is_barrier(self) -> bool {
        self.symbol == 0
    }

    #[inline]
    pub(super) fn is(self, mark: Mark) -> bool {
        self.marks & mark as u8 != 0
    }

    fn mark_if(&mut self, mark: Mark, holds: bool) {
        self.marks |= mark as u8 * u8::from(holds);
    }

    /// Whether it starts a definition that follows another.
    pub(super) fn starts_next_definition(self) -> bool {
        self.is(Mark::Outer) && self.is(Mark::AfterBlock)
    }

    /// Whether no definition reaches across it from before.
    #[inline]
    pub(super) fn is_edge(self) -> bool {
        self.is_barrier() || self.starts_next_definition()
    }

    /// The symbol, with all names alike and all literals alike.
    #[inline]
    pub(super) fn shape(self) -> u32 {
        std::hint::select_unpredictable(self.symbol & 2 == 0, self.symbol, self.symbol & 3)
    }

    /// The shape, with `distance` to the same name if that is at most `reach`.
    ///
    /// Two runs of tokens differ only by a one-to-one renaming exactly when they agree in this,
    /// with the reach of each token being the start of its run (Baker, 1993).
    #[inline]
    pub(super) fn linked_shape(self, distance: usize, reach: usize) -> u64 {
        u64::from(self.shape())
            + (std::hint::select_unpredictable(distance <= reach, distance as u64, 0) << 2)
    }
}

/// Whether a name is written as constants and macros are. Many scripts have no capitals at all.
#[inline]
fn is_in_capitals(name: &[u8]) -> bool {
    name.iter().all(|&byte| byte < b'a')
}

/// Fills in [`Token::previous`] and [`Token::next`].
pub(super) fn link_names(tokens: &mut [Token]) {
    let mut last_seen = foldhash::HashMap::<u32, u32>::default();
    last_seen.reserve(tokens.len() / 16);
    for index in 0..tokens.len() {
        if tokens[index].class() == Class::Name
            && let Some(earlier) = last_seen.insert(tokens[index].symbol, index as u32)
        {
            let distance = index - earlier as usize;
            tokens[index].previous = distance.try_into().unwrap_or(0);
            tokens[earlier as usize].next = distance.try_into().unwrap_or(0);
        }
    }
}
