//! The one table of keys. It drives what a key does, the hints and the help.

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::{KeyEvent, KeyModifiers};

use super::tab::Tab;

/// How a selection moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    Rows(isize),
    Wheel(isize),
    HalfPages(isize),
    First,
    Last,
}

impl Motion {
    /// How many rows it goes down, in a pane `height` rows high.
    pub(crate) fn rows(self, height: usize) -> isize {
        match self {
            Self::Rows(rows) | Self::Wheel(rows) => rows,
            Self::HalfPages(halves) => {
                halves.signum() * (height as isize * halves.abs() / 2).max(1)
            }
            Self::First => isize::MIN,
            Self::Last => isize::MAX,
        }
    }

    /// Whether the rows move along with the selection.
    pub(crate) fn scrolls(self) -> bool {
        matches!(self, Self::Wheel(_) | Self::HalfPages(_))
    }
}

/// What a key asks for. A number is a direction: 1 onward, -1 back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Quit,
    Suspend,
    Redraw,
    Help,
    Notes,
    Back,
    Retry,
    Show(Tab),
    Turn(isize),
    Move(Motion),
    Sideways(isize),
    Open,
    Search,
    Hit(isize),
    Script,
    Export,
    Copy,
    Filter,
    Hide,
    Unhide,
    Reload,
    AskPath,
    /// The next LCP peak or repeated stretch.
    Peak(isize),
    Longest,
    AskRank,
    AskPlace,
    AskLength,
    Length(isize),
    Kind,
    Unit,
    Within,
    Distinct,
    Variants,
    Order,
    Regex,
    Case,
    WholeWord,
    Strands,
    /// The next number of edits, and none after a few.
    Edits,
    Iupac,
    Extend,
    Occurrences,
    InSuffixes,
    SuffixLink,
    Documents,
    /// Chooses the left-hand document, 0, or the right-hand one.
    Side(usize),
    Edit,
    Yes,
}

/// Where a key applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Even while text is being typed.
    Always,
    /// Whenever no text is being typed.
    Browsing,
    View(Tab),
    Places,
    Variants,
    Documents,
    Rows,
    Pattern,
    Filter,
    Prompt,
    Confirm,
    Sheet,
    Loading,
}

impl Scope {
    /// The scopes whose keys work here, the nearest first.
    pub(crate) fn chain(self) -> Vec<Self> {
        match self {
            Self::Always => vec![self],
            Self::Browsing
            | Self::Pattern
            | Self::Filter
            | Self::Prompt
            | Self::Confirm
            | Self::Loading => vec![self, Self::Always],
            _ => vec![self, Self::Browsing, Self::Always],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key(KeyCode, KeyModifiers);

impl From<Key> for KeyEvent {
    fn from(key: Key) -> Self {
        Self::new(key.0, key.1)
    }
}

const fn key(code: KeyCode) -> Key {
    Key(code, KeyModifiers::NONE)
}

const fn letter(character: char) -> Key {
    key(Char(character))
}

const fn control(character: char) -> Key {
    Key(Char(character), KeyModifiers::CONTROL)
}

const fn alt(character: char) -> Key {
    Key(Char(character), KeyModifiers::ALT)
}

/// Keys that belong together: one line of the help, and at most one hint.
pub(crate) struct Binding {
    pub(crate) scope: Scope,
    pub(crate) label: &'static str,
    /// A word or two for the bottom line, if it deserves a place there.
    pub(crate) hint: &'static str,
    pub(crate) help: &'static str,
    pub(crate) keys: &'static [(Key, Action)],
}

macro_rules! bindings {
    ($($scope:expr => { $($label:literal $hint:literal $help:literal $keys:tt)* })*) => {
        &[$($(Binding { scope: $scope, label: $label, hint: $hint, help: $help, keys: &$keys },)*)*]
    };
}

pub(crate) const BINDINGS: &[Binding] = {
    use Action::*;
    use KeyCode::{BackTab, Down, End, Home, Left, PageDown, PageUp, Right, Up};
    use Motion::{First, HalfPages, Last, Rows};
    const ENTER: Key = key(KeyCode::Enter);
    const ESCAPE: Key = key(KeyCode::Esc);
    const LENGTH: [(Key, Action); 3] =
        [(letter('+'), Length(1)), (letter('='), Length(1)), (letter('-'), Length(-1))];
    const PEAKS: [(Key, Action); 2] = [(letter(']'), Peak(1)), (letter('['), Peak(-1))];
    const SIDEWAYS: [(Key, Action); 4] = [
        (key(Right), Sideways(1)),
        (letter('l'), Sideways(1)),
        (key(Left), Sideways(-1)),
        (letter('h'), Sideways(-1)),
    ];
    bindings! {
        Scope::View(Tab::Findings) => {
            "Enter" "copies" "List the finding's places, or set near copies side by side" [(ENTER, Open)]
            "← →" "place" "Show the previous or next place" SIDEWAYS
            "] [" "" "Next or previous section" PEAKS
            "t" "" "Take the input as another kind" [(letter('t'), Kind)]
            "+ -" "" "More or fewer rows in each section" LENGTH
            "a" "" "Go to the finding's interval in Suffixes" [(letter('a'), InSuffixes)]
            "o" "" "Open the place in $EDITOR" [(letter('o'), Edit)]
        }
        Scope::View(Tab::Suffixes) => {
            "Enter" "copies" "List the places where the marked text occurs" [(ENTER, Open)]
            "] [" "peak" "Next or previous LCP peak" PEAKS
            "L" "longest" "Go to the longest repeat" [(letter('L'), Longest)]
            "← →" "" "Widen or narrow the marked LCP interval" SIDEWAYS
            "r" "rank" "Go to a rank" [(letter('r'), AskRank)]
            "p" "" "Go to the suffix at a position" [(letter('p'), AskPlace)]
            "u" "" "Unit: character, word, line, template (in a log), byte" [(letter('u'), Unit)]
        }
        Scope::View(Tab::Search) => {
            "Enter" "open" "Show the hit in the text" [(ENTER, Open)]
            "r" "" "Read the pattern as a regex" [(letter('r'), Regex)]
            "i" "" "Ignore case" [(letter('i'), Case)]
            "w" "" "Match whole words" [(letter('w'), WholeWord)]
            "b" "" "Search both strands of DNA" [(letter('b'), Strands)]
            "c" "" "Read IUPAC ambiguity codes in the pattern" [(letter('c'), Iupac)]
            "+ -" "" "Allow more or fewer edits" LENGTH
            "f" "extend" "Add what most often follows to the pattern" [(letter('f'), Extend)]
        }
        Scope::Pattern => {
            "Enter" "done" "Stop typing" [(ENTER, Open), (ESCAPE, Back)]
            "↑ ↓" "recall, move" "Recall earlier searches; once you have typed, move among the hits" [
                (key(Down), Move(Rows(1))), (key(Up), Move(Rows(-1))),
                (control('n'), Move(Rows(1))), (control('p'), Move(Rows(-1))),
                (key(PageDown), Move(HalfPages(2))), (key(PageUp), Move(HalfPages(-2))),
            ]
            "Tab" "extend" "Add what most often follows" [(key(KeyCode::Tab), Extend)]
            "Alt-r" "" "Regex; also Ctrl-R" [(alt('r'), Regex), (control('r'), Regex)]
            "Alt-i" "" "Ignore case" [(alt('i'), Case)]
            "Alt-w" "" "Whole words" [(alt('w'), WholeWord)]
            "Alt-b" "" "Both strands" [(alt('b'), Strands)]
            "Alt-c" "" "IUPAC codes" [(alt('c'), Iupac)]
            "Alt-e" "" "Allow 1, 2, 3 or no edits" [(alt('e'), Edits)]
        }
        Scope::View(Tab::Repeats) => {
            "Enter" "copies" "List the repeat's occurrences" [(ENTER, Open)]
            "v" "variants" "List the repeat's variants" [(letter('v'), Variants)]
            "d" "" "Distinct rows only, or every row" [(letter('d'), Distinct)]
            "+ -" "" "Raise or lower the minimum length" LENGTH
            "m" "" "Type the minimum length" [(letter('m'), AskLength)]
            "t" "" "Kind: maximal, supermaximal, tandem, all" [(letter('t'), Kind)]
            "u" "" "Unit: character, word, line, template (in a log), byte" [(letter('u'), Unit)]
            "s" "" "Sort by length, count, coverage, surprise or position" [(letter('s'), Order)]
            "w" "" "Keep within a sentence, a line or a paragraph" [(letter('w'), Within)]
            "i" "" "Ignore case" [(letter('i'), Case)]
            "b" "" "Take in both strands of DNA" [(letter('b'), Strands)]
        }
        Scope::View(Tab::Kmers) => {
            "Enter" "suffixes" "Go to the k-mer's interval in Suffixes" [(ENTER, Open)]
            "+ -" "" "Raise or lower k" LENGTH
            "m" "" "Type k" [(letter('m'), AskLength)]
            "c" "copies" "List the k-mer's occurrences" [(letter('c'), Occurrences)]
            "u" "" "Unit: character, word, line, template (in a log), byte" [(letter('u'), Unit)]
            "w" "" "Keep within a sentence, a line or a paragraph" [(letter('w'), Within)]
            "s" "" "Sort by count or by text" [(letter('s'), Order)]
        }
        Scope::View(Tab::Tree) => {
            "Enter" "open" "Open or close the node; show a leaf in the text" [(ENTER, Open)]
            "← →" "" "Close or go to the parent; open" SIDEWAYS
            "f" "link" "Follow the suffix link" [(letter('f'), SuffixLink)]
            "c" "copies" "List the node's occurrences" [(letter('c'), Occurrences)]
            "a" "" "Go to the node's interval in Suffixes" [(letter('a'), InSuffixes)]
            "s" "" "Sort children by text or by count" [(letter('s'), Order)]
        }
        Scope::View(Tab::Text) => {
            "Enter" "copies" "List the copies of what is under the cursor" [(ENTER, Open)]
            "← →" "" "Move the cursor" SIDEWAYS
            "] [" "repeat" "Next or previous repeated stretch" PEAKS
            "+ -" "" "Shade from a greater or smaller length" LENGTH
            "p" "" "Go to a line, or to a position in a sequence" [(letter('p'), AskPlace)]
            "d" "documents" "List the documents" [(letter('d'), Documents)]
            "a" "" "Go to the suffix that starts here" [(letter('a'), InSuffixes)]
            "o" "" "Open the place in $EDITOR" [(letter('o'), Edit)]
        }
        Scope::View(Tab::Duplicates) => {
            "o" "edit" "Open the right-hand copy in $EDITOR" [(letter('o'), Edit)]
            "← →" "copy" "Choose the right-hand copy" SIDEWAYS
            "] [" "scroll" "Scroll the two copies" PEAKS
            "Enter" "" "Show the right-hand copy in the text" [(ENTER, Open)]
            "t" "" "Match: exact, renamed, near" [(letter('t'), Kind)]
            "+ -" "" "Raise or lower the minimum of tokens" LENGTH
            "m" "" "Type the minimum of tokens" [(letter('m'), AskLength)]
        }
        Scope::View(Tab::Overview) => {
            "Enter" "text" "Show the chosen stretch in the text" [(ENTER, Open)]
            "← →" "along" "Choose a stretch of the density chart" SIDEWAYS
        }
        Scope::View(Tab::Compare) => {
            "← →" "differences" "Previous or next difference that is not on show" SIDEWAYS
            "] [" "scroll" "Scroll the two sides" PEAKS
            "Enter" "" "Show the right-hand side in the text" [(ENTER, Open)]
            "o" "" "Open the right-hand side in $EDITOR" [(letter('o'), Edit)]
            "a" "" "Choose the left-hand document" [(letter('a'), Side(0))]
            "b" "" "Choose the right-hand document" [(letter('b'), Side(1))]
            "d" "" "Compare all documents, or only the two of this passage" [(letter('d'), Documents)]
            "+ -" "" "Raise or lower the minimum of matched units" LENGTH
            "m" "" "Type the minimum of matched units" [(letter('m'), AskLength)]
        }
        Scope::Places => {
            "Enter" "open" "Show the occurrence in the text" [(ENTER, Open)]
            "Esc" "back" "Go back" [(ESCAPE, Back)]
        }
        Scope::Variants => {
            "Enter" "copies" "List the variant's occurrences" [(ENTER, Open)]
            "Esc" "back" "Go back" [(ESCAPE, Back), (letter('v'), Back)]
        }
        Scope::Documents => {
            "Enter" "open" "Read the document, or choose it" [(ENTER, Open)]
            "Esc" "back" "Go back" [(ESCAPE, Back), (letter('d'), Back)]
        }
        Scope::Rows => {
            "Enter" "open" "Show the row's place in the text" [(ENTER, Open)]
            "← →" "columns" "Scroll through the columns" SIDEWAYS
            "Esc" "back" "Go back" [(ESCAPE, Back)]
        }
        Scope::Filter => {
            "Enter" "keep" "Keep the filter" [(ENTER, Open)]
            "Esc" "clear" "Clear the filter" [(ESCAPE, Back)]
            "↑ ↓" "move" "Move among the rows" [
                (key(Down), Move(Rows(1))), (key(Up), Move(Rows(-1))),
                (key(PageDown), Move(HalfPages(2))), (key(PageUp), Move(HalfPages(-2))),
            ]
        }
        Scope::Prompt => {
            "Enter" "accept" "Accept" [(ENTER, Open)]
            "Esc" "cancel" "Cancel" [(ESCAPE, Back)]
            "↑ ↓" "" "Recall earlier lines" [(key(Up), Move(Rows(-1))), (key(Down), Move(Rows(1)))]
            "Tab" "" "Complete a path" [(key(KeyCode::Tab), Extend)]
        }
        Scope::Confirm => {
            "y" "replace it" "Replace the file" [(letter('y'), Yes), (letter('Y'), Yes)]
            "n" "keep it" "Keep the file" [(letter('n'), Back), (ESCAPE, Back), (ENTER, Back)]
        }
        Scope::Sheet => {
            "↑ ↓" "scroll" "Scroll" []
            "Esc" "close" "Close" [
                (ESCAPE, Back), (ENTER, Back), (letter('?'), Back), (letter('q'), Back),
            ]
        }
        Scope::Loading => {
            "Esc" "cancel" "Stop building" [(ESCAPE, Back)]
            "R" "again" "Start again" [(letter('R'), Retry)]
            "q" "quit" "Quit" [(letter('q'), Quit)]
        }
        Scope::Browsing => {
            "Tab 0-9" "" "Next view (Shift-Tab: previous), or by number" [
                (key(KeyCode::Tab), Turn(1)), (key(BackTab), Turn(-1)),
                (letter('1'), Show(Tab::Suffixes)), (letter('2'), Show(Tab::Search)),
                (letter('3'), Show(Tab::Repeats)), (letter('4'), Show(Tab::Kmers)),
                (letter('5'), Show(Tab::Tree)), (letter('6'), Show(Tab::Text)),
                (letter('7'), Show(Tab::Duplicates)), (letter('8'), Show(Tab::Overview)),
                (letter('9'), Show(Tab::Compare)), (letter('0'), Show(Tab::Findings)),
            ]
            "↑ ↓ k j" "" "Move" [
                (key(Down), Move(Rows(1))), (letter('j'), Move(Rows(1))),
                (key(Up), Move(Rows(-1))), (letter('k'), Move(Rows(-1))),
            ]
            "PgUp PgDn" "" "Move by a page (Ctrl-U, Ctrl-D: half)" [
                (key(PageDown), Move(HalfPages(2))), (letter(' '), Move(HalfPages(2))),
                (key(PageUp), Move(HalfPages(-2))),
                (control('d'), Move(HalfPages(1))), (control('u'), Move(HalfPages(-1))),
            ]
            "g G" "" "First or last row" [
                (letter('g'), Move(First)), (key(Home), Move(First)),
                (letter('G'), Move(Last)), (key(End), Move(Last)),
            ]
            "/" "search" "Search" [(letter('/'), Search)]
            "n N" "" "Next or previous hit or occurrence" [(letter('n'), Hit(1)), (letter('N'), Hit(-1))]
            "Esc" "" "Cancel the work, clear the filter, or go back one jump" [(ESCAPE, Back)]
            "R" "" "Start cancelled work again" [(letter('R'), Retry)]
            "Ctrl-R" "" "Read the files again; also F5" [(control('r'), Reload), (key(KeyCode::F(5)), Reload)]
            "O" "" "Open another path" [(letter('O'), AskPath), (control('o'), AskPath)]
            "e" "export" "Export the whole result" [(letter('e'), Export)]
            "F" "filter" "Filter the list by typing; also &" [(letter('F'), Filter), (letter('&'), Filter)]
            "x X" "hide" "Hide the row; bring the hidden rows back" [(letter('x'), Hide), (letter('X'), Unhide)]
            "y" "" "Copy the selected text" [(letter('y'), Copy)]
            ":" "" "Run a script line, such as: kmers -k 8" [(letter(':'), Script)]
            "!" "" "Notes on the input and on exports" [(letter('!'), Notes)]
            "?" "help" "This help" [(letter('?'), Help)]
            "q" "quit" "Quit" [(letter('q'), Quit)]
        }
        Scope::Always => {
            "Ctrl-C" "" "Quit, even while typing" [(control('c'), Quit)]
            "Ctrl-Z" "" "Suspend" [(control('z'), Suspend)]
            "Ctrl-L" "" "Draw the screen afresh" [(control('l'), Redraw)]
        }
    }
};

pub(crate) fn bindings(scope: Scope) -> impl Iterator<Item = &'static Binding> {
    BINDINGS.iter().filter(move |binding| binding.scope == scope)
}

/// What `event` does in `scope`.
pub(crate) fn action(scope: Scope, event: KeyEvent) -> Option<Action> {
    let pressed = Key(event.code, event.modifiers - KeyModifiers::SHIFT);
    let mut keys = scope.chain().into_iter().flat_map(bindings).flat_map(|binding| binding.keys);
    keys.find(|(key, _)| *key == pressed).map(|&(_, action)| action)
}

/// The label of the keys that ask for `action` in `scope`.
pub(crate) fn label(scope: Scope, action: Action) -> &'static str {
    let mut all = scope.chain().into_iter().flat_map(bindings);
    let binding = all.find(|binding| binding.keys.iter().any(|&(_, meant)| meant == action));
    binding.map_or("", |binding| binding.label)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_view_hides_a_key_that_works_everywhere() {
        for tab in Tab::ALL {
            let chain = Scope::View(tab).chain().into_iter();
            for &(key, meant) in chain.flat_map(bindings).flat_map(|binding| binding.keys) {
                assert_eq!(action(Scope::View(tab), key.into()), Some(meant), "{key:?} in {tab:?}");
            }
        }
    }

    #[test]
    fn the_manual_lists_every_key_of_the_views() {
        let manual = include_str!("../../docs/explorer.md");
        let scopes = Tab::ALL.map(Scope::View).into_iter().chain([Scope::Browsing, Scope::Always]);
        for binding in scopes.flat_map(bindings) {
            let row = format!("| `{}` | {} |", binding.label, binding.help);
            assert!(manual.contains(&row), "docs/explorer.md lacks: {row}");
        }
    }
}
