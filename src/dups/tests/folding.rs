//! From cuts to the groups that people read.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::{FUNCTION, find, groups, matching};
use crate::dups::Likeness::{Exact, Near, Renamed};
use crate::dups::{Baseline, CloneGroup, CloneOptions, Entry, Findings, Tests};
use crate::{Control, Error};

fn with_cuts(options: &CloneOptions) -> CloneOptions {
    CloneOptions { all_groups: true, ..options.clone() }
}

fn find_in(files: &[(String, String)], options: &CloneOptions) -> Findings {
    find(&Vec::from_iter(files.iter().map(|(name, text)| (&**name, &**text))), options)
}

fn lines<'a>(groups: impl IntoIterator<Item = &'a CloneGroup>) -> BTreeSet<(usize, usize)> {
    let copies = groups.into_iter().flat_map(|group| &group.copies);
    copies.flat_map(|copy| copy.lines().map(|line| (copy.file, line))).collect()
}

/// A line that is not like that of another number, even with its names changed.
fn statement(number: usize) -> String {
    let operator = |place: usize| ["+", "-", "*", "/", "|", "&", "^"][number / place % 7];
    format!(
        "\tif (a{number} {} b) c = d {} e {} f{number};\n",
        operator(1),
        operator(7),
        operator(49)
    )
}

/// A function of these statements, with three lines more.
fn function(name: &str, statements: impl IntoIterator<Item = usize>) -> String {
    format!(
        "int {name}(int b)\n{{\n{}}}\n",
        statements.into_iter().map(statement).collect::<String>()
    )
}

#[test]
fn nested_cuts_are_one_group_that_covers_them() {
    let file =
        |shared: usize| (format!("{shared}.c"), function("f", (0..shared).chain([100 + shared])));
    let files = Vec::from_iter((8..13).map(file));
    let found = find_in(&files, &matching(Exact));
    let [group] = &found.groups[..] else { panic!("{:?}", found.groups) };
    assert_eq!(Vec::from_iter(group.copies.iter().map(|copy| copy.end_line)), [10, 11, 12, 13, 13]);
    assert_eq!((group.removable_lines(), found.summary.total.removable), (46, 46));

    let cuts = find_in(&files, &with_cuts(&matching(Exact)));
    assert_eq!((cuts.groups.len(), lines(&cuts.groups)), (4, lines([group])));
    assert_eq!(cuts.summary.total, found.summary.total);
}

#[test]
fn a_run_of_like_methods_is_one_group_of_those_methods() {
    let method = "    MARK\n    HEAD(\n        FIRST,\n        width,\n        height,\n        LAST) {\n        \
        var item = library.findNAME(name);\n        if (item == null) {\n            return missing(name, kind);\n        }\n\n        \
        return render(item.id, item.kind, index, width * scale, height * scale);\n    }\n\n";
    for (name, mark, head) in [
        ("a.cs", "[Route(\"NAME\")]", "public Task<Result> GetNAME"),
        ("a.java", "@Route(\"NAME\")", "Result getNAME"),
        ("a.ts", "@route(\"NAME\")", "getNAME"),
        ("a.kt", "@Route(\"NAME\")", "suspend fun getNAME"),
    ] {
        let methods = (0..6).map(|number| {
            let [first, last] = [["name", "index = 0"], ["index = 0", "name"]][number % 2];
            let method = method.replace("MARK", mark).replace("HEAD", head);
            method
                .replace("FIRST", first)
                .replace("LAST", last)
                .replace("NAME", &format!("N{number}"))
        });
        let text = format!("class A {{\n{}}}\n", methods.collect::<String>());
        for likeness in [Renamed, Near] {
            let found =
                find(&[(name, &text)], &CloneOptions { min_tokens: 40, ..matching(likeness) })
                    .groups;
            let places = found.iter().flat_map(|group| &group.copies).map(|copy| copy.lines());
            let whole = (0..6).map(|number| 2 + 14 * number..=14 + 14 * number);
            assert_eq!(
                (found.len(), Vec::from_iter(places)),
                (1, Vec::from_iter(whole)),
                "{name} {likeness:?}"
            );
        }
    }
}

#[test]
fn a_copy_does_not_run_from_the_middle_of_one_function_into_the_next() {
    let file = |own: usize| {
        function("f", [own].into_iter().chain(0..6)) + "\n" + &function("g", (10..15).chain([own]))
    };
    let files = [("a.c", &*file(100)), ("b.c", &*file(200))];
    assert_eq!(groups(&files, &with_cuts(&matching(Exact))), ["exact a.c:4-18 b.c:4-18"]);
    assert_eq!(
        groups(&files, &matching(Exact)),
        ["exact a.c:4-10 b.c:4-10", "exact a.c:12-18 b.c:12-18"]
    );
}

#[test]
fn functions_are_known_by_their_headings_in_each_style() {
    for (name, heading, end) in [
        ("a.c", "static int\nNAME(int a,\n     int b)\n{", "}"),
        ("a.py", "@cached\nasync def NAME(\n    a,\n):", "\treturn"),
        ("a.js", "export const NAME = async (a) => {", "};"),
        ("a.js", "it('NAME', () => {", "});"),
        ("a.rs", "#[inline]\npub(crate) fn NAME<T>(a: T)\nwhere\n    T: Copy,\n{", "}"),
        ("a.go", "func (s *S) NAME(a int) error {", "}"),
        ("a.rb", "def NAME(a)", "end"),
        ("a.sh", "NAME()\n{", "}"),
    ] {
        let function = |name: &str, statements: &[usize]| {
            let body: String = statements.iter().map(|&number| statement(number)).collect();
            format!("{}\n{body}{end}\n", heading.replace("NAME", name))
        };
        let file = |own| {
            function("f", &[own, 0, 1, 2, 3, 4, 5]) + &function("g", &[10, 11, 12, 13, 14, 15, own])
        };
        let found = find(&[(name, &file(100)), (name, &file(200))], &matching(Exact)).groups;
        let seam = heading.lines().count() + 8;
        let mut places = Vec::from_iter(
            found.iter().map(|group| (group.copies[0].start_line, group.copies[0].end_line)),
        );
        places.sort_unstable();
        assert_eq!(places, [(seam - 6, seam), (seam + 1, 2 * seam - 2)], "{heading}");
    }
}

#[test]
fn a_lone_copy_of_a_small_part_is_listed_with_the_large_clone() {
    let large = function("f", 0..30);
    let small = function("g", [100].into_iter().chain(10..16).chain([101]));
    let found = find(&[("a.c", &small), ("b.c", &large), ("c.c", &large)], &matching(Exact));
    let [group] = &found.groups[..] else { panic!("{:?}", found.groups) };
    let [_, _, part] = &group.copies[..] else { panic!("{group:?}") };
    let original = part.original.as_ref().unwrap();
    assert_eq!((part.file, part.lines(), original.file, original.lines()), (0, 4..=9, 1, 13..=18));
    assert_eq!((group.whole_copies().len(), group.removable_lines()), (2, 39));
}

#[test]
fn comments_and_tables_that_differ_are_not_removable() {
    let removable = |a: &str, b: &str| {
        let found = find(&[("a.c", a), ("b.c", b)], &matching(Renamed));
        (found.groups[0].removable_lines(), found.summary.total.removable)
    };
    let with = |lines: &str| FUNCTION.replace("\tlog_total", &format!("{lines}\tlog_total"));
    assert_eq!(removable(FUNCTION, &with(&"\t// a note\n\n".repeat(20))), (12, 12));
    let table = |rows: usize| {
        let rows: String = (0..rows).map(|row| format!("\t\t{row},\n\t\t// a row\n")).collect();
        with(&format!("\tint sizes[] = {{\n{rows}\t}};\n"))
    };
    assert_eq!(removable(&table(20), &table(200)), (15, 15));
    assert_eq!(removable(&table(20), &table(20)), (34, 34));
}

#[test]
fn tests_come_last_and_are_counted_apart() {
    let (short, long) = (function("f", 0..6), function("g", 10..30));
    let files =
        [("src/a.c", &*short), ("src/b.c", &short), ("tests/c.c", &long), ("tests/d.c", &long)];
    let order = |tests| {
        let found = find(&files, &CloneOptions { tests, ..matching(Exact) });
        Vec::from_iter(found.groups.iter().map(|group| group.copies[0].file))
    };
    assert_eq!(
        [Tests::Last, Tests::Mixed, Tests::Skip].map(order),
        [vec![0, 2], vec![2, 0], vec![0]]
    );
    let summary = find(&files, &matching(Exact)).summary;
    let counts = summary
        .apart_from_tests()
        .unwrap()
        .map(|(_, counts)| (counts.files, counts.duplicated, counts.removable));
    assert_eq!((summary.test_groups, counts), (1, [(2, 18, 9), (2, 46, 23)]));
}

#[test]
fn logic_comes_before_somewhat_longer_declarations_and_examples() {
    let fields: String = (0..20).map(|number| format!("\tint field{number};\n")).collect();
    let (fields, logic, example) =
        (format!("struct s {{\n{fields}}};\n"), function("f", 0..12), function("g", 20..35));
    let files = [
        ("a.c", &*fields),
        ("b.c", &fields),
        ("c.c", &logic),
        ("d.c", &logic),
        ("examples/e.c", &example),
        ("examples/f.c", &example),
    ];
    let found = find(&files, &matching(Exact)).groups;
    assert_eq!(Vec::from_iter(found.iter().map(CloneGroup::removable_lines)), [15, 18, 22]);
}

#[test]
fn a_list_of_parameters_is_boilerplate() {
    let parameters: String = (0..9).map(|number| format!("    p{number}: list[int],\n")).collect();
    let file = |name: &str, body: &str| format!("def {name}(\n{parameters}):\n    {body}\n");
    let files = [("a.py", &*file("f", "pass")), ("b.py", &*file("g", "return 1"))];
    let mut options = matching(Near);
    assert_eq!((find(&files, &options).boilerplate, groups(&files, &options).len()), (1, 0));
    options.included.boilerplate = true;
    assert_eq!(groups(&files, &options).len(), 1);
}

/// Each entry, as the original and its copies if it is of a folder or a file.
fn entries(files: &[(String, String)]) -> Vec<String> {
    let found = find_in(files, &matching(Exact));
    let told = |entry: &Entry<'_>| match entry {
        Entry::Clone(_) => "clone".to_owned(),
        Entry::Folder(folder, groups) => {
            let sign = if folder.is_whole { "=" } else { "~" };
            format!("{} {sign} {} in {}", folder.original, folder.copies.join(" "), groups.len())
        }
    };
    found.entries().iter().map(told).collect()
}

#[test]
fn a_copied_folder_or_file_is_told_once() {
    let folder = |name: &'static str| {
        (0..4).map(move |file| {
            (format!("{name}/{}/{file}.c", file % 2), function("f", file * 10..file * 10 + 8))
        })
    };
    let mut files = Vec::from_iter(["ui", "ui_old"].into_iter().flat_map(folder));
    assert_eq!(entries(&files), ["ui = ui_old in 4"]);
    files.extend(folder("web/ui"));
    files.extend(["x.c", "y.c"].map(|name| (name.to_owned(), function("g", 100..120))));
    assert_eq!(entries(&files), ["ui = ui_old web/ui in 4", "clone"]);

    // Two files in common do not make a large folder a copy.
    let own = |name: &str, first| (format!("{name}/{first}.c"), function("h", first..first + 90));
    let files = Vec::from_iter(
        folder("a").take(1).chain(folder("b").take(1)).chain([own("a", 100), own("b", 200)]),
    );
    assert_eq!(entries(&files), ["clone"]);

    let edited =
        function("f", (0..30).map(|number| if number % 10 == 9 { number + 100 } else { number }));
    assert_eq!(
        entries(&[("a.c".into(), function("f", 0..30)), ("b.c".into(), edited)]),
        ["a.c ~ b.c in 3"]
    );
}

fn edited_copies(copies: usize, statements: usize) -> Vec<(String, String)> {
    let copy = |number: usize| {
        let mut lines = Vec::from_iter((0..statements).map(statement));
        lines.insert(number * 37 % statements, format!("\tx{number} = y({number});\n"));
        (format!("{number}.c"), format!("void f(void)\n{{\n{}}}\n", lines.concat()))
    };
    (0..copies).map(copy).collect()
}

#[test]
fn rows_grow_with_the_copies_of_an_edited_file() {
    let files = edited_copies(60, 40);
    let rows =
        |found: &Findings| found.groups.iter().map(|group| group.copies.len()).sum::<usize>();
    let (exact, near) = (find_in(&files, &matching(Exact)), find_in(&files, &matching(Near)));
    assert!(rows(&exact) <= 4 * files.len() && rows(&near) <= 2 * files.len());
    assert_eq!(near.groups[0].whole_copies().len(), files.len());

    // The search passes over cuts, but over none of their lines or copies.
    let every_cut = find_in(&files, &CloneOptions { first_rules: true, ..matching(Exact) });
    assert!(exact.is_thinned && !every_cut.is_thinned);
    assert_eq!(lines(&exact.groups), lines(&every_cut.cuts));
    let most = |found: &Findings| found.cuts.iter().map(CloneGroup::copy_count).max();
    assert_eq!(most(&exact), most(&every_cut));
}

/// Files of one function each, made of runs of a few statements.
fn random_files(random: &mut fastrand::Rng) -> Vec<(String, String)> {
    let file = |number: usize| {
        let runs = (0..random.usize(1..5)).flat_map(|_| {
            let first = random.usize(..40);
            first..first + random.usize(1..25)
        });
        (format!("{number}.c"), function(&format!("f{number}"), Vec::from_iter(runs)))
    };
    (0..8).map(file).collect()
}

#[test]
fn groups_cover_the_lines_of_the_cuts_once() {
    let mut random = fastrand::Rng::with_seed(5);
    let (mut all, mut repeated) = (0, 0);
    for likeness in [Exact, Renamed, Near].repeat(15) {
        let files = random_files(&mut random);
        let found = find_in(&files, &matching(likeness));
        assert_eq!(lines(&found.groups), lines(&found.cuts), "{files:?}");
        assert_eq!(found.summary.total.duplicated, lines(&found.cuts).len());
        let removable: usize = found.groups.iter().map(CloneGroup::removable_lines).sum();
        assert!(
            removable == found.summary.total.removable
                && removable < found.summary.total.duplicated
        );
        let mut shown = BTreeSet::new();
        for group in &found.groups {
            let own = lines([group]);
            let tokens: BTreeSet<u32> =
                group.copies.iter().flat_map(|copy| copy.tokens.clone()).collect();
            assert_eq!(
                tokens.len(),
                group.copies.iter().map(|copy| copy.tokens.len()).sum::<usize>()
            );
            assert!(
                group.whole_copies().len() >= 2 && group.tokens >= 50 && group.kind <= likeness
            );
            repeated += usize::from(own.intersection(&shown).count() * 2 >= own.len());
            shown.extend(own);
            all += 1;
        }
    }
    assert!(all > 50 && repeated * 10 <= all, "{repeated} of {all}");
}

#[test]
fn the_search_can_be_cancelled_in_each_phase() {
    for phase in ["looking across gaps", "chaining matches", "folding cuts"] {
        let sources = find_in(&edited_copies(3, 20), &matching(Near)).sources;
        let control = Arc::new(OnceLock::<Control>::new());
        let shared = Arc::clone(&control);
        let control = control.get_or_init(|| {
            Control::with_progress(move |progress| {
                if let Some(control) = shared.get().filter(|_| progress.phase == phase) {
                    control.cancel();
                }
            })
        });
        assert!(matches!(sources.find_clones(control), Err(Error::Cancelled)), "{phase}");
    }
}

#[test]
fn near_grows_over_a_run_of_like_statements_only_a_few_times() {
    let mut random = fastrand::Rng::with_seed(6);
    let line = |_| format!("  reg(dev, r{}, {});\n", random.u8(..5), random.u8(..3));
    let text = format!("void f(void) {{\n{}}}\n", (0..1000).map(line).collect::<String>());
    let (exact, near) =
        [Exact, Near].map(|likeness| find(&[("a.c", &text)], &matching(likeness))).into();
    assert!(near.is_thinned && lines(&near.groups).is_superset(&lines(&exact.groups)));
}

#[test]
fn a_baseline_sees_one_more_copy_of_a_part_that_is_folded_away() {
    let large = function("f", 0..30);
    let mut files = vec![("a.c".to_owned(), large.clone()), ("b.c".to_owned(), large)];
    let text = Baseline::text_of(&find_in(&files, &matching(Exact)));
    let baseline = Baseline::parse("known.json".as_ref(), text.as_bytes()).unwrap();
    let objections = |files: &[(String, String)]| {
        let mut found = find_in(files, &matching(Exact));
        baseline.remove_known(&mut found);
        Vec::from_iter(found.groups.iter().map(|group| group.copies.len()))
    };
    assert!(objections(&files).is_empty());
    files.push(("c.c".to_owned(), function("g", 10..18)));
    assert_eq!(objections(&files), [3]);
}
