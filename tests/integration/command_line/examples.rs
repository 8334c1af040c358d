//! Runs the examples of the README, the manual and `--help`.
//!
//! In a `console` block, a line that starts with `$ ` is a command, and may go on after a
//! backslash. The lines below it are its standard output and error; `...` stands for any lines.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use super::{BINARY, Folder, copy_folder, repository};

/// Runs `line` in bash, with `sufflex` on the path. The result is its status and all it wrote.
fn shell(folder: &Path, line: &str) -> (Option<i32>, String) {
    let inherited = env::var_os("PATH").unwrap_or_default();
    let binaries = Path::new(BINARY).parent().unwrap().to_owned();
    let path = env::join_paths([binaries].into_iter().chain(env::split_paths(&inherited))).unwrap();
    let mut command = Command::new("bash");
    command.args(["-c", &format!("exec 2>&1\n{line}")]).env("PATH", path).current_dir(folder);
    let output = command.stdin(Stdio::null()).output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stdout).into_owned())
}

struct Example<'a> {
    line_number: usize,
    command: String,
    output: Vec<&'a str>,
}

fn examples(page: &str) -> Vec<Example<'_>> {
    let (mut examples, mut in_block) = (Vec::<Example<'_>>::new(), false);
    for (index, line) in page.lines().enumerate() {
        if line.starts_with("```") {
            in_block = line == "```console";
        } else if !in_block {
            continue;
        } else if let Some(command) = line.strip_prefix("$ ") {
            examples.push(Example {
                line_number: index + 1,
                command: command.into(),
                output: vec![],
            });
        } else {
            let example = examples.last_mut().expect("a console block starts with a command");
            if example.command.ends_with('\\') {
                example.command += &format!("\n{line}");
            } else {
                example.output.push(line.trim_end());
            }
        }
    }
    examples
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.iter().all(|line| line.is_empty()),
        ["...", rest @ ..] => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        [""] if actual.is_empty() => true,
        [first, rest @ ..] => actual.first() == Some(first) && matches(rest, &actual[1..]),
    }
}

#[test]
fn an_ellipsis_matches_any_lines_and_nothing_else_does() {
    assert!(matches(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(matches(&["a", "..."], &["a"]));
    assert!(!matches(&["a", "...", "c"], &["a", "c", "d"]));
    assert!(!matches(&["a"], &["a", "b"]));
    assert!(!matches(&["a", "b"], &["a"]));
}

/// How many examples `page` has, and a complaint for each that is not true.
fn check_page(page: &Path) -> (usize, Vec<String>) {
    let root = tempfile::tempdir().unwrap();
    for name in ["corpora", "docs", "src", "tests"] {
        copy_folder(&repository().join(name), &root.path().join(name));
    }
    for name in ["README.md", "Cargo.toml", "sufflex.toml"].map(|name| repository().join(name)) {
        if name.exists() {
            fs::copy(&name, root.path().join(name.file_name().unwrap())).unwrap();
        }
    }
    let text = fs::read_to_string(page).unwrap();
    let examples = examples(&text);
    let complaint = |example: &Example<'_>| {
        let (status, output) = shell(root.path(), &example.command);
        let lines: Vec<&str> = output.lines().map(str::trim_end).collect();
        let shows_error = example.output.iter().any(|line| line.starts_with("sufflex: "));
        let is_true =
            matches(&example.output, &lines) && (shows_error || matches!(status, Some(0 | 1)));
        let place = format!("{}:{}", page.display(), example.line_number);
        (!is_true).then(|| {
            format!("{place}: $ {}\nended with {status:?} and wrote:\n{output}", example.command)
        })
    };
    (examples.len(), examples.iter().filter_map(complaint).collect())
}

#[test]
fn the_manual_shows_real_output() {
    let manual =
        fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages: Vec<PathBuf> = manual
        .chain([repository().join("README.md")])
        .filter(|page| page.exists() && page.extension().is_some_and(|extension| extension == "md"))
        .collect();
    let (counts, complaints): (Vec<_>, Vec<_>) = pages.iter().map(|page| check_page(page)).unzip();
    assert!(counts.iter().sum::<usize>() > 20, "the examples were not found");
    assert!(complaints.concat().is_empty(), "{}", complaints.concat().join("\n"));
}

/// The name of each command, and an empty one for `sufflex` itself.
fn command_names(folder: &Folder) -> Vec<String> {
    let help = folder.output("--help");
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    let names = names.filter_map(|line| line.split_whitespace().next());
    let names: Vec<_> =
        names.filter(|name| *name != "help").chain([""]).map(str::to_owned).collect();
    assert!(names.len() > 15, "{names:?}");
    names
}

#[test]
fn each_help_ends_with_examples_that_work() {
    let folder = Folder::new();
    copy_folder(&repository().join("src"), &folder.path("src"));
    for name in command_names(&folder) {
        let help = folder.output(&format!("{name} --help"));
        let examples = help.split_once("\nExamples:\n").expect(&name).1.lines().map(str::trim);
        let lines: Vec<&str> =
            examples.filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
        assert!(!lines.is_empty(), "{name} has no examples");
        for line in lines {
            let (status, output) = shell(folder.0.path(), line);
            let is_explorer = output.contains("the explorer needs a terminal");
            let failed_gate = name == "dups" && status == Some(1);
            assert!(status == Some(0) || is_explorer || failed_gate, "{line}: {output}");
        }
    }
}

#[test]
fn the_manual_names_every_command_and_flag() {
    let folder = Folder::new();
    let page = |name| fs::read_to_string(repository().join("docs").join(name)).unwrap();
    // A command with a page of its own has its flags there.
    let commands = page("commands.md");
    let links = commands.split("](").skip(1).filter_map(|link| link.split([')', '#']).next());
    let linked = links.filter(|link| link.ends_with(".md")).map(page);
    let manual: String = linked.chain([commands.clone()]).collect();
    for name in command_names(&folder) {
        assert!(commands.contains(&format!("`{name}")), "{name}");
        let help = folder.output(&format!("{name} --help"));
        let words = help.split(|character: char| !character.is_alphanumeric() && character != '-');
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(manual.contains(flag), "{name} {flag} is not in the manual");
        }
    }
}

#[test]
fn the_command_line_on_a_page_makes_the_same_page() {
    let folder = Folder::new();
    folder.write("it's -a.txt", "a-b\ta-b $HOME");
    for command in [
        "find --context 3 -w -i --limit 2 --text=-b -- -B \"it's -a.txt\"",
        "count -e '\\$H|b\ta' \"it's -a.txt\"",
        "common --text 'the lamp is lit' prose.txt --unit word --min-length 2",
        "repeats . -g '*.txt' --kind all --rows occurrences --matching 'e l' --sort count --max-length 9",
        "repeats articles.jsonl --field text --rows ranges --keep-first --min-documents 2",
        "kmers -k 4 lambda.fa --canonical --spectrum --min-count 300",
        "tree prose.txt --prefix 'the t' --depth 1 --text-width 9",
    ] {
        let (name, rest) = command.split_once(' ').unwrap();
        let page = folder.output(&format!("{name} --format html {rest}"));
        let shown = page.split_once("<code>").unwrap().1.split_once("</code>").unwrap().0;
        let again = shown.replace("&#39;", "'").replacen(name, &format!("{name} --format html"), 1);
        assert!(shell(folder.0.path(), &again) == (Some(0), page), "{command} became {again}");
    }
}

#[test]
fn completions_and_man_pages_know_the_flags() {
    let folder = Folder::new();
    for name in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(folder.output(&format!("completions {name}")).contains("keep-first"), "{name}");
    }
    assert_eq!(
        shell(folder.0.path(), "sufflex completions bash | bash -n"),
        (Some(0), String::new())
    );
    assert!(folder.output("man").contains(r"keep\-first"));
    folder.output("man -o pages");
    assert!(folder.read("pages/sufflex-repeats.1").contains(r"keep\-first"));
}
