//! The views that have a tab and a number key of their own.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tab {
    Suffixes,
    Search,
    Repeats,
    Kmers,
    Tree,
    Text,
    Duplicates,
    Overview,
}

impl Tab {
    pub(crate) const ALL: [Self; 8] = [
        Self::Suffixes,
        Self::Search,
        Self::Repeats,
        Self::Kmers,
        Self::Tree,
        Self::Text,
        Self::Duplicates,
        Self::Overview,
    ];

    pub(crate) fn name(self) -> &'static str {
        ["Suffixes", "Search", "Repeats", "K-mers", "Tree", "Text", "Duplicates", "Overview"]
            [self as usize]
    }

    /// What the view shows, for someone who has never met a suffix array.
    pub(crate) fn about(self) -> &'static str {
        match self {
            Self::Suffixes => {
                "A suffix is the text from some place to its end. Sorted, those that start alike \
                 are neighbours. LCP is how much a row shares with the one above, so a long bar is \
                 a long repeat. BWT is the symbol before the suffix. Its type is S if it sorts \
                 before the suffix one place on, else L; LMS is an S after an L."
            }
            Self::Search => {
                "Every place where a pattern occurs, with what most often follows it and a strip \
                 that shows where in the corpus the hits lie."
            }
            Self::Repeats => {
                "Text that occurs twice or more. A maximal repeat loses an occurrence if it is \
                 extended; a supermaximal one also lies inside no other; tandem copies stand side \
                 by side."
            }
            Self::Kmers => {
                "Every string of k units, with its count. The spectrum says how many of them occur \
                 once, twice, and so on."
            }
            Self::Tree => {
                "The suffix tree: each level shows the ways in which the text above it goes on. A \
                 suffix link leads to the same text without its first unit."
            }
            Self::Text => {
                "The text itself, shaded by the length of the longest repeat over each place."
            }
            Self::Duplicates => {
                "Code that has been copied, whatever its layout and comments. Two copies stand \
                 side by side, with their differences marked."
            }
            Self::Overview => {
                "The corpus and its index in figures, and where in it the repeats lie."
            }
        }
    }
}
