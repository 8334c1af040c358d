//! No form, known or not, hides the code after it.

use super::{Language, LexemeKind, lex};

/// Code that any language reads, with strings and comments of the kinds that could close a stray one.
fn sequels(language: &Language) -> Vec<String> {
    let remark = language.line_comments[0];
    let mut sequels =
        vec![String::new(), format!("{remark} don't\n"), format!("{remark} the users' list\n")];
    for quote in language.quotes.iter().filter(|quote| quote.close.len() <= 3) {
        let (open, close) = (quote.open, quote.close);
        sequels.push(format!("f({open}bad item{close}, {open}%s{close});\n"));
        sequels.push(format!("f({open}, {close});\ng({open} {close});\n"));
    }
    let comments = language.block_comments.iter();
    sequels.extend(comments.map(|comment| format!("{} later {}\n", comment.open, comment.close)));
    sequels
}

/// Checks that the words after `form` are read as code, and says whether anything was taken back.
#[track_caller]
fn recovers(extension: &str, form: &str) -> bool {
    let language = Language::named(extension).unwrap();
    let mut has_strays = false;
    for sequel in sequels(language) {
        let text = format!("{form}\n\nlanding(1);\n{sequel}landing(2);\n{sequel}landing(3);\n");
        let lexed = lex(text.as_bytes(), language, false);
        let words = lexed.lexemes.iter().filter(|lexeme| lexeme.kind == LexemeKind::Word);
        let landings = words.filter(|word| &text[word.range()] == "landing").count();
        assert_eq!(landings, 3, "in {extension}: {text}");
        assert!(lexed.is_mended, "in {extension}: {text}");
        has_strays |= !lexed.strays.is_empty();
    }
    has_strays
}

#[test]
fn rare_forms_are_read_as_what_they_are() {
    for (extension, form) in [
        ("c", "// one \\\n /* two"),
        ("cs", r#"path = $"{(all ? "/*" : "")}";"#),
        ("ex", "page = ~HTML(isn't)"),
        ("ex", r##"line = ~s(#{pad(")")} isn't)"##),
        ("hs", "glob = [str|{-name|]"),
        ("js", "while (more()) /`/.exec(line);"),
        ("kt", r#"val raw = $$"""${ open""""#),
        ("kt", r#"val raw = """say "hi""""; val all = "/*""#),
        ("lua", "local long = 'one\\z\n  --[[ two'"),
        ("php", "<?php $said = `echo isn't`;"),
        ("pl", r"$path =~ s\old\new\;"),
        ("pl", r#"my $said = `echo "isn't`;"#),
        ("pl", "format TOP =\nWho's @<<<\n$name\n."),
        ("pl", "my @files = <*/isn't>;"),
        ("pl", r#"$line =~ m {"};"#),
        ("pl", r#"$line =~ s {"} {x};"#),
        ("pl", r#"s,",,g;"#),
        ("pl", "s,/,::,g; print '/';"),
        ("pl", "if (/\n \" # a quote\n/x) { 1 }"),
        ("pl", "my ($day) = /^(\\d+)\n  \\s+ # a gap\n/x;"),
        ("pl", "my $size = $shop'size;"),
        ("pl", "my $size\n=length $a;"),
        ("r", "z <- a %'% b"),
        ("rb", "def `(line)\n  1\nend"),
        ("rb", "said = <<~`RUN`\n  echo isn't\n  RUN"),
        ("rb", "QUOTE = /\n  \" # a quote\n/x"),
        ("rb", r#"names = [:"a", :'b', :`]"#),
        ("rs", r#"fn quote() -> char { return'"' }"#),
        ("scala", r#"val all = s"${find("/*")}""#),
        ("scala", r#"val raw = """say "hi""""; val all = "/*""#),
        ("scala", "val node = <path>lib/*</path>"),
        ("sh", r#"said="`echo "isn't"`""#),
        ("sh", r#"said="${1:-"isn't"}""#),
        ("sh", "run() (# isn't\n  echo)"),
        ("sql", "SELECT `isn't`, `a` FROM t;"),
        ("sql", "SELECT [isn't] FROM t;"),
        ("sql", "SELECT $$isn't$$, $a$isn't$a$;"),
        ("sql", "#isn't read\nSELECT 1;"),
        ("sql", "/* one /* two */ isn't */ SELECT 1;"),
        ("sql", "SELECT q'{isn't}' FROM dual;"),
        ("sql", "\\echo It isn't\nPROMPT It isn't"),
    ] {
        assert!(!recovers(extension, form), "in {extension}: {form}");
    }
}

#[test]
fn an_opener_that_nothing_closes_as_it_should_is_taken_back() {
    for language in
        crate::dups::language::LANGUAGES.iter().filter(|language| !language.is_on_request)
    {
        if language.embedding != super::super::Embedding::WholeFile
            || language.line_comments.is_empty()
        {
            continue;
        }
        let quotes =
            language.quotes.iter().filter(|quote| quote.spans_lines).map(|quote| quote.open);
        for opener in quotes.chain(language.block_comments.iter().map(|comment| comment.open)) {
            let is_plain = |open: &str| open.len() <= 3 && !open.starts_with(['r', '@', '$', 'E']);
            if is_plain(opener) {
                assert!(recovers(language.name, &format!("odd form{opener}here")));
            }
        }
    }
    assert!(recovers("php", "<?php odd form'here"));
    assert!(recovers("rb", "x = %w( ("));
    assert!(recovers("jsx", "const same = <T: Shape>(x) => x;"));
}

#[test]
fn ordinary_code_keeps_the_lexemes_of_the_first_release() {
    for (extension, code) in [
        (
            "sql",
            "SELECT `a`, 'b\nc', `d`, e[1], [f g] /* h /* i */ FROM t; /* j */ SELECT $$\n'k'\n$$",
        ),
        ("pl", "$a = `ls` . \"b\nc\" . <FILE>; f(s,'d'); $e < 1 or $f{'>'}"),
        ("scala", "s\"${f(\"a\")}\" + <b>c</b>"),
        ("sh", "awk '\n  { print '\"$a\"' }\n' \"${b:-\"c\"}\" \"`d \"e\"`\""),
        ("js", "f(`\n  ${a}px\n`) / 2; if (a) (b) / c / d; x = <p>it's\n</p>"),
        ("php", "<?php $a = '<a href=\"\n' . $b . '\">\n' . $c;"),
        ("c", "a; /* b\n * lib/*.c\n */ L\"c\""),
    ] {
        let [first, mended] = [true, false].map(|first_rules| {
            lex(code.as_bytes(), Language::named(extension).unwrap(), first_rules)
        });
        assert!(first.lexemes == mended.lexemes && !mended.is_mended, "in {extension}: {code}");
    }
}

#[test]
fn many_strays_are_told_of_even_when_they_are_too_many_to_take_back() {
    let text = "a /* b\n".repeat(100_000);
    let lexed = lex(text.as_bytes(), Language::named("rs").unwrap(), false);
    assert!((2..100).contains(&lexed.strays.len()));
    assert_eq!(lexed.lexemes.last().unwrap().end as usize, text.len());
}
