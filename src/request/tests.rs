//! Every request, printed as a command line, parses back to itself.

use clap::ArgAction;

use super::{InputFlags, OutputFlags, Request, question_commands};

/// The words of a flag with a value that is not its default, or of an operand.
fn words_of(flag: &clap::Arg) -> Vec<String> {
    let name = flag
        .get_long()
        .map(|name| format!("--{name}"))
        .or(flag.get_short().map(|name| format!("-{name}")));
    let value =
        flag.get_possible_values().last().map_or("7".into(), |value| value.get_name().to_owned());
    name.into_iter().chain(flag.get_action().takes_values().then_some(value)).collect()
}

#[test]
fn a_request_with_any_flag_parses_back_from_its_command_line() {
    let commands = question_commands(|_| true, |command| command);
    let root = clap::Command::new("sufflex").subcommands(commands.clone());
    let parse = |words: &[String]| {
        Request::from_matches(&root.clone().try_get_matches_from(words).unwrap()).unwrap()
    };
    let mut flags = 0;
    for command in &commands {
        let required =
            command.get_arguments().filter(|flag| flag.is_required_set()).flat_map(words_of);
        let start: Vec<String> =
            ["sufflex".into(), command.get_name().into()].into_iter().chain(required).collect();
        let plain = parse(&start);
        let is_optional = |flag: &&clap::Arg| {
            !flag.is_required_set() && !matches!(flag.get_action(), ArgAction::Help)
        };
        for flag in command.get_arguments().filter(is_optional) {
            let (request, output): (Request, OutputFlags) =
                parse(&[start.clone(), words_of(flag)].concat());
            assert_ne!((&request, &output), (&plain.0, &plain.1), "{flag:?}");
            let line = request.command_line(&InputFlags::default(), &output);
            assert_eq!(parse(&shlex::split(&line).unwrap()), (request, output), "{line}");
            flags += 1;
        }
    }
    assert!(flags > 150);
}
