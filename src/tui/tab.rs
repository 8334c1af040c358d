//! The views that have a tab and a number key of their own.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tab {
    Findings,
    Suffixes,
    Search,
    Repeats,
    Kmers,
    Tree,
    Text,
    Duplicates,
    Overview,
    Compare,
}

impl Tab {
    pub(crate) const ALL: [Self; 10] = [
        Self::Findings,
        Self::Suffixes,
        Self::Search,
        Self::Repeats,
        Self::Kmers,
        Self::Tree,
        Self::Text,
        Self::Duplicates,
        Self::Overview,
        Self::Compare,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Findings => "Findings",
            Self::Suffixes => "Suffixes",
            Self::Search => "Search",
            Self::Repeats => "Repeats",
            Self::Kmers => "K-mers",
            Self::Tree => "Tree",
            Self::Text => "Text",
            Self::Duplicates => "Duplicates",
            Self::Overview => "Overview",
            Self::Compare => "Compare",
        }
    }

    /// Its name in a narrow window. The shorter ones are those of the commands.
    pub(crate) fn short_name(self) -> &'static str {
        match self {
            Self::Duplicates => "Dups",
            Self::Overview => "Stats",
            _ => self.name(),
        }
    }

    /// What the view shows, for someone who has never met a suffix array.
    pub(crate) fn about(self) -> &'static str {
        match self {
            Self::Findings => {
                "What stands out, for the kind of input that this seems to be. Below the selected \
                 finding are its suffixes: the text from each of its places onward, in sorted order. \
                 LCP is how much one shares with the one above, which is how repeats are found."
            }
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
                 by side. Distinct rows leave out the variants of those above them: other cuts of \
                 the same text, or the same with other numbers in it."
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
            Self::Compare => {
                "Passages that are alike but for small changes. In the dot plot each is a line, at \
                 its place in the left-hand document (across) and in the right-hand one (down). An \
                 inverted one slopes the other way. A click on the plot selects the nearest."
            }
        }
    }
}
