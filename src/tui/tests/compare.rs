//! Passages side by side, and searches with differences.

use crossterm::event::{MouseButton, MouseEventKind};

use super::{CODE, GENOME, InputFlags, PROSE, ReadingFlags, Theme, User, mouse};

fn comparing(texts: &[&str]) -> User {
    let source =
        InputFlags { texts: texts.iter().map(Into::into).collect(), ..InputFlags::default() };
    User::new(source, ReadingFlags::default(), Theme::COLORED)
}

/// The cells of the rows from `first` on that are marked as differing.
fn marked(user: &User, first: usize) -> String {
    let cells = user.screen.content[first * usize::from(user.screen.area.width)..].iter();
    cells.filter(|cell| Some(cell.bg) == Theme::COLORED.mark.bg).map(|cell| cell.symbol()).collect()
}

#[test]
fn only_the_words_that_differ_are_marked() {
    let mut user = comparing(&[
        "We left the harbour at dawn with the wind behind us and no fear of the open sea",
        "We left the harbour at noon with the wind behind us and no great fear of the open sea",
    ]);
    user.press("9").sees("No passage has 30 words").press("m8\n").sees("1 passage");
    assert_eq!(marked(user.sees("17 words matched"), 12), "dawnnoongreat");
}

#[test]
fn an_inversion_is_aligned_with_its_gaps_and_the_plot_leads_to_it() {
    let mut random = fastrand::Rng::with_seed(6);
    let mut bases =
        |count| (0..count).map(|_| random.choice(*b"ACGT").unwrap()).collect::<Vec<u8>>();
    let (kept, mut turned) = (bases(2000), bases(1000));
    let first = [&kept[..], &turned].concat();
    turned.drain(700..703);
    let second = [kept, crate::corpus::reverse_complement(&turned)].concat();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, [&b">a\n"[..], &first, b"\n>b\n", &second].concat()).unwrap();
    let mut user = User::opening(file.path());
    user.press("9").sees("2 passages").misses("inverted");
    user.send(mouse(MouseEventKind::Down(MouseButton::Left), 78, 10)).sees("997 bases matched");
    user.sees("inverted")
        .misses("---")
        .press("→")
        .sees("---")
        .press("→")
        .sees("no further difference");
}

#[test]
fn two_documents_of_many_are_chosen_and_exported() {
    let (mut user, folder) = (User::opening(CODE), tempfile::tempdir().unwrap());
    user.press("9")
        .sees("a any")
        .press("d")
        .sees("a orders.py")
        .sees("b returns.py")
        .sees("1 passage");
    let file = folder.path().join("pair.csv");
    user.press("e")
        .paste(file.to_str().unwrap())
        .press("\n")
        .sees("Wrote 1 row")
        .misses("$ sufflex");
    user.press("bFinvo\n")
        .sees("Choose the right-hand")
        .press("\n")
        .sees("b invoices.py")
        .sees("0 passages");
    User::opening(PROSE).press("9a").sees("There is one document");
}

#[test]
fn a_search_allows_edits() {
    let mut user = User::reading("colour, color and cooler");
    user.press("/colour\n").sees("1 hit ").press("+").sees("edits ≤ 1").sees("2 hits");
    user.sees("This hit is exact").press("j").sees("is 1 edit from").press("e").sees("--edits 1");
    user.press("⎋/c").sees("a pattern needs 2 letters").press("\nr").sees("edits ≤ 0");
    user.press("c").sees("Only DNA and RNA");
}

#[test]
fn a_search_reads_ambiguity_codes() {
    let mut user = User::opening(GENOME);
    user.press("/GGWCC\n").sees("unless IUPAC codes").press("c");
    let hits = user.text().lines().find(|line| line.contains(" hits")).unwrap().to_owned();
    user.press("/GG[AT]CC\nr").sees(&hits).misses(" 0 hits");
}
