//! What a programmer does to a function after pasting it.

use std::collections::HashSet;

use crate::functions::{Function, indentation};
use crate::syntax::{Kind, Syntax, Token};

#[derive(Clone, Copy)]
pub enum Edit {
    /// Comments and empty lines are added, and statements are indented anew.
    Layout,
    /// The function and the variables that it assigns get new names, and its numbers change.
    Renaming,
    AddedLine,
    RemovedLine,
    ChangedLine,
    RenamingAndChangedLine,
}

impl Edit {
    /// The edited text. A new line is a statement of `donor`.
    pub fn apply(
        self,
        function: &Function,
        donor: &Function,
        syntax: &Syntax,
        random: &mut fastrand::Rng,
    ) -> String {
        let mut lines: Vec<String> = function.text.lines().map(str::to_owned).collect();
        let mut statement = |of: &Function| *random.choice(&of.statements).expect("there is one");
        let (chosen, donated) = (statement(function), statement(donor));
        let donated = donor.text.lines().nth(donated).expect("it is a line of the text");
        let donated = indentation(&lines[chosen]).to_owned() + donated.trim();
        match self {
            Self::Layout => {
                for &line in
                    function.statements.iter().filter(|&&line| line == chosen || random.bool())
                {
                    let (margin, comment) = (indentation(&lines[line]), syntax.line_comment);
                    let wider = if syntax.has_braces { "  " } else { "" };
                    lines[line] =
                        format!("\n{margin}{comment} It's as before.\n{wider}{}", lines[line]);
                }
            }
            Self::Renaming => {}
            Self::AddedLine => lines.insert(chosen, donated),
            Self::RemovedLine => drop(lines.remove(chosen)),
            Self::ChangedLine | Self::RenamingAndChangedLine => lines[chosen] = donated,
        }
        let text = lines.join("\n") + "\n";
        match self {
            Self::Renaming | Self::RenamingAndChangedLine => renamed(&text, &function.name, syntax),
            _ => text,
        }
    }
}

fn renamed(text: &str, function_name: &str, syntax: &Syntax) -> String {
    let tokens: Vec<Token<'_>> = syntax.tokens(text).collect();
    // Shorter names may also be Perl's operators or the prefixes of strings.
    let is_assigned = |pair: &&[Token<'_>]| {
        pair[0].kind == Kind::Word && pair[0].text.len() > 2 && pair[1].text == "="
    };
    let assigned = tokens.windows(2).filter(is_assigned).map(|pair| pair[0].text);
    let names: HashSet<&str> =
        assigned.filter(|&name| name != "self").chain([function_name]).collect();
    let new_word = |word: &str| match word.parse::<u32>() {
        Ok(number) => (u64::from(number) + 1).to_string(),
        Err(_) if !names.contains(word) => word.to_owned(),
        Err(_) if word.contains(char::is_lowercase) => format!("other_{word}"),
        Err(_) => format!("OTHER_{word}"),
    };
    // Strings are renamed too, since the shell and Perl use variables inside them.
    let word = regex::Regex::new(r"\\.|\w+").unwrap();
    word.replace_all(text, |found: &regex::Captures<'_>| new_word(&found[0])).into_owned()
}
