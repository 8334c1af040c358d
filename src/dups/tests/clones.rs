//! What is reported of code as people write it.

use super::{FUNCTION, find, groups, matching};
use crate::dups::Likeness::{Exact, Near, Renamed};
use crate::dups::{AlignedLine, CloneOptions, LineCounts};

const NONE: [&str; 0] = [];

fn renamed(text: &str) -> String {
    text.replace("total", "sum").replace("box", "bag").replace("* 2", "* 3")
}

#[test]
fn layout_and_comments_do_not_matter() {
    let other = FUNCTION.replace(")\n{", ") { /* why */").replace("\t", "  ").replace(" = ", "=");
    assert_eq!(
        groups(&[("a.c", FUNCTION), ("b.c", &other)], &matching(Near)),
        ["exact a.c:1-12 b.c:1-11"]
    );
}

#[test]
fn only_related_languages_are_compared() {
    let files = ["a.c", "b.java", "c.cpp", "d.js", "e.ts"].map(|name| (name, FUNCTION));
    assert_eq!(
        groups(&files, &matching(Renamed)),
        ["exact a.c:1-12 c.cpp:1-12", "exact d.js:1-12 e.ts:1-12"]
    );
}

#[test]
fn a_renaming_is_one_to_one() {
    let (other, merged) =
        (renamed(FUNCTION), FUNCTION.replace("total", "box").replace("limit", "i"));
    let files = [("a.c", FUNCTION), ("b.c", &other), ("c.c", &merged)];
    assert_eq!(groups(&files, &matching(Exact)), NONE);
    assert_eq!(groups(&files, &matching(Renamed)), ["renamed a.c:1-12 b.c:1-12"]);
}

#[test]
fn near_copies_join_halves_that_are_too_short_alone() {
    let line = "\t\t\treturn -1;\n";
    for (edit, last_line) in
        [("", 11), ("\t\t\tgoto out;\n", 12), ("warn();\nx++;\ny--;\n\t\t\treturn -1;\n", 15)]
    {
        let other = renamed(&FUNCTION.replace(line, edit));
        let files = [("a.c", FUNCTION), ("b.c", &other)];
        assert_eq!(groups(&files, &matching(Renamed)), NONE);
        assert_eq!(groups(&files, &matching(Near)), [format!("near a.c:1-12 b.c:1-{last_line}")]);
    }
    let far = FUNCTION.replace(line, "warn();\nb++;\nc--;\nd = 1;\n\t\t\treturn -1;\n");
    assert_eq!(groups(&[("a.c", FUNCTION), ("b.c", &far)], &matching(Near)), NONE);
}

#[test]
fn an_edit_beside_the_first_or_last_line_leaves_the_function_whole() {
    let short_heading =
        FUNCTION.replace("static int weigh(struct crate *box, int limit)", "int weigh()");
    for (text, line) in
        [(short_heading.as_str(), "int total = 0;"), (FUNCTION, "box->weighed = true;")]
    {
        let other = text.replace(line, "goto out;");
        assert_eq!(
            groups(&[("a.c", text), ("b.c", &other)], &matching(Near)),
            ["near a.c:1-12 b.c:1-12"]
        );
    }
}

#[test]
fn rows_of_accessors_and_attributes_are_not_renamed_copies() {
    let accessors = "pub fn X_size(&self) -> usize {\n    return self.X_size;\n}\n\n\
        pub fn set_X(&mut self, X: &str) {\n    self.X = X.into();\n}\n\n\
        pub fn has_X(&self) -> bool {\n    return !self.X.is_empty() && self.X_size > 0;\n}\n";
    let flags = "#[derive(Args, Clone)]\nstruct X {\n    #[arg(long, name = \"X\")]\n    X_a: Option<u8>,\n    \
        #[arg(short, parser = X::<u8>())]\n    X_b: Vec<u8>,\n    #[arg(hide = X_c)]\n    X_d: bool,\n}\n";
    for text in [accessors, flags] {
        let (a, b) = (text.replace('X', "one"), text.replace('X', "two"));
        assert_eq!(groups(&[("a.rs", &a), ("b.rs", &b)], &matching(Near)), NONE);
        assert_eq!(groups(&[("a.rs", &a), ("b.rs", &a)], &matching(Near)).len(), 1);
    }
}

#[test]
fn a_variable_or_member_may_be_renamed_from_a_keyword() {
    for (name, keyword) in [("a.pl", "$last"), ("a.js", "a.delete")] {
        let (a, b) = (
            FUNCTION.replace("limit", keyword),
            FUNCTION.replace("limit", &format!("{keyword}_one")),
        );
        assert_eq!(
            groups(&[(name, &a), (name, &b)], &matching(Renamed)),
            [format!("renamed {name}:1-12 {name}:1-12")]
        );
    }
}

#[test]
fn any_number_of_near_copies_are_one_group() {
    let edited = |number: usize| {
        FUNCTION.replace("return -1;", &format!("return {}1;", "~".repeat(number % 9)))
    };
    let texts: Vec<String> = (0..300).map(edited).collect();
    let files: Vec<_> = texts.iter().map(|text| ("a.c", text.as_str())).collect();
    let found = find(&files, &matching(Near)).groups;
    assert_eq!(
        found.iter().map(|group| (group.kind, group.copies.len())).collect::<Vec<_>>(),
        [(Near, 300)]
    );
}

#[test]
fn a_clone_takes_nothing_from_its_neighbours() {
    let file = |name: &str, body: &str| {
        format!(
            "int {name}(void)\n{{\n\t{body};\n\treturn 0;\n}}\n\n{FUNCTION}\nstatic int {name}_too{body};\n"
        )
    };
    let (a, b) = (file("one", "[1]"), file("two", "(void)"));
    for likeness in [Exact, Renamed] {
        assert_eq!(
            groups(&[("a.c", &a), ("b.c", &b)], &matching(likeness)),
            ["exact a.c:7-18 b.c:7-18"]
        );
    }

    let method = "    def total(self, rows):\n        seen = set()\n        for row in rows:\n            \
        if row.key not in seen and row.size > 0:\n                seen.add(row.key)\n        \
        return sum(self.price(key) for key in sorted(seen))\n";
    let file = |name| {
        format!(
            "class A:\n    def a(self):\n        {name}.close()\n\n{method}\n    def {name}(self): pass\n"
        )
    };
    let (a, b) = (file("one"), file("two"));
    assert_eq!(
        groups(&[("a.py", &a), ("b.py", &b)], &matching(Exact)),
        ["exact a.py:5-10 b.py:5-10"]
    );
}

#[test]
fn copies_that_follow_one_another_are_one_group() {
    let text = format!("int f(void)\n{{\n\treturn total;\n}}\n{}", FUNCTION.repeat(4));
    for likeness in [Exact, Renamed, Near] {
        assert_eq!(
            groups(&[("a.c", &text)], &matching(likeness)),
            ["exact a.c:5-16 a.c:17-28 a.c:29-40 a.c:41-52"]
        );
    }
}

#[test]
fn a_long_run_of_like_statements_is_one_group() {
    let text = format!("void f(void)\n{{\n{}}}\n", "\tpush(stack, 0);\n".repeat(40_000));
    for likeness in [Exact, Renamed, Near] {
        let found = find(&[("a.c", &text)], &matching(likeness)).groups;
        assert_eq!(
            found.iter().map(|group| (group.tokens, group.copies.len())).collect::<Vec<_>>(),
            [(56, 5000)]
        );
    }
}

#[test]
fn lists_and_declarations_are_not_renamed_copies() {
    let list = |name: &str| {
        (0..40).map(|number| format!("\twrite({name}, {name}_{number});\n")).collect::<String>()
    };
    let fields = |name: &str| {
        (0..40)
            .map(|number| format!("\tu32 {}{name}{number};\n", "*".repeat(number % 3)))
            .collect::<String>()
    };
    let a = format!("void f(void)\n{{\n{}}}\nstruct s {{\n{}}};\n", list("a"), fields("a"));
    let b = format!(
        "int g(int x)\n{{\n{}\treturn x;\n}}\nstruct t {{\n{}}};\n",
        list("b"),
        fields("b")
    );
    assert_eq!(groups(&[("a.c", &a), ("b.c", &b)], &matching(Renamed)), NONE);
}

#[test]
fn adding_a_file_hides_no_cut_and_the_most_removable_comes_first() {
    let twice = format!("{FUNCTION}int between;\n{FUNCTION}int after;\n");
    assert_eq!(groups(&[("a.c", &twice)], &matching(Exact)), ["exact a.c:1-12 a.c:14-25"]);
    let files = [("a.c", twice.as_str()), ("b.c", &twice)];
    assert_eq!(groups(&files, &matching(Exact)), ["exact a.c:1-26 b.c:1-26"]);
    assert_eq!(
        groups(&files, &CloneOptions { all_groups: true, ..matching(Exact) }),
        ["exact a.c:1-12 a.c:14-25 b.c:1-12 b.c:14-25", "exact a.c:1-26 b.c:1-26"]
    );
    let total = LineCounts { files: 2, lines: 52, duplicated: 52, removable: 26 };
    assert_eq!(find(&files, &matching(Exact)).summary.total, total);
}

#[test]
fn a_file_that_shares_only_the_lines_around_a_gap_hides_no_near_clone() {
    let other = FUNCTION.replace("return -1;", "goto out;");
    let lines: Vec<&str> = FUNCTION.lines().collect();
    for (first, end) in [(2, 9), (3, 8), (1, 10), (0, 8), (3, 12)] {
        let piece = lines[first..end].join("\n").replace("return -1;", "break;");
        let found = groups(&[("a.c", FUNCTION), ("b.c", &other), ("c.c", &piece)], &matching(Near));
        assert!(found.iter().any(|group| group.starts_with("near a.c:1-12 b.c:1-12")), "{found:?}");
    }
}

#[test]
fn a_third_copy_that_spoils_the_whole_hides_no_near_pair() {
    let function = |second: &str, end: &str| {
        format!(
            "int weigh(struct crate *box, int limit)\n{{\n\tint total = 0;\n\t{second}\n\
             \t\ttotal += box->items[i].mass * 2;\n\tif (total > limit)\n\t\treturn -1;\n\
             \tlog_total(box, total);\n\t{end}\n\treturn total;\n}}\n"
        )
    };
    let each = "for (int i = 0; i < box->count; i++)";
    let a = function("box->seen++;", "box->weighed = true;");
    let b = function(each, "box->weighed = true;\n\tlimit *= 2;");
    let c = function(each, "if (!box) abort();\n\tbox->weighed = true;");
    let found = groups(&[("a.c", &a), ("b.c", &b), ("c.c", &c)], &matching(Near));
    assert!(found.iter().any(|group| group.contains("a.c") && group.contains("b.c")), "{found:?}");
}

#[test]
fn the_minimums_are_inclusive() {
    let files = [("a.c", FUNCTION), ("b.c", FUNCTION)];
    let tokens = find(&files, &matching(Exact)).groups[0].tokens;
    let count = |min_tokens, min_lines, min_copies| {
        groups(&files, &CloneOptions { min_tokens, min_lines, min_copies, ..matching(Near) }).len()
    };
    assert_eq!(
        [
            count(tokens, 12, 2),
            count(tokens + 1, 12, 2),
            count(tokens, 13, 2),
            count(tokens, 12, 3)
        ],
        [1, 0, 0, 0]
    );
}

#[test]
fn columns_count_characters() {
    let text = format!("/* é */ {}", FUNCTION.replace("\n}", "\n/* 語 */ }"));
    let findings = find(&[("a.c", FUNCTION), ("b.c", &text)], &matching(Exact));
    let columns = findings.groups[0].copies.iter().map(|copy| (copy.start_column, copy.end_column));
    assert_eq!(columns.collect::<Vec<_>>(), [(1, 1), (9, 9)]);
}

#[test]
fn aligned_copies_show_their_differences() {
    let other =
        FUNCTION.replace("\tlog_total", "\tflush ( );\n\tlog_sum").replace("total = 0", "total=7");
    let findings = find(&[("a.c", FUNCTION), ("b.c", &other)], &matching(Near));
    let [left, right] = &findings.groups[0].copies[..] else { panic!("two copies") };
    let shown = |line: Option<AlignedLine<'_>>| {
        let piece = |(text, differs)| {
            format!(
                "{}{}{}",
                ["", "«"][usize::from(differs)],
                str::from_utf8(text).unwrap(),
                ["", "»"][usize::from(differs)]
            )
        };
        line.map_or(String::new(), |line| {
            line.pieces().map(piece).collect::<String>().trim().to_owned()
        })
    };
    let rows =
        findings.align(left, right).into_iter().map(|row| [shown(row.left), shown(row.right)]);
    assert_eq!(
        rows.filter(|[left, right]| left != right).collect::<Vec<_>>(),
        [
            ["int total = «0»;", "int total=«7»;"],
            ["", "«flush ( );»"],
            ["«log_total»(box, total);", "«log_sum»(box, total);"],
        ]
    );
}
