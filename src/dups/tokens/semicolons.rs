//! The semicolons that one style of JavaScript leaves out, so that its code is near the other's.

use super::{Class, Mark, Token};

/// What an open bracket starts.
#[derive(Clone, Copy, PartialEq)]
enum Inside {
    /// Statements. The body of an arrow function is also the end of one.
    Block {
        is_value: bool,
    },
    /// The condition of an `if` or a loop.
    Condition,
    Value,
}

/// Puts `semicolon`, with no width, after each statement that lacks one, if most of them do.
/// The result is whether it did.
pub(super) fn supply(text: &[u8], tokens: &mut Vec<Token>, semicolon: u32) -> bool {
    let spelling = |token: &Token| &text[token.start as usize..token.end as usize];
    let (mut open, mut ends, mut written) = (Vec::new(), Vec::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        let before = || tokens.get(index.wrapping_sub(1)).unwrap_or(&Token::BARRIER);
        let may_end = match spelling(token) {
            _ if token.is_barrier() => {
                open.clear();
                false
            }
            own if token.class() != Class::Fixed => !own.ends_with(b"${"),
            b"(" if matches!(spelling(before()), b"if" | b"for" | b"while") => {
                open.push(Inside::Condition);
                false
            }
            b"{" => {
                open.push(match spelling(before()) {
                    b"=>" => Inside::Block { is_value: true },
                    b")" | b">" | b"]" | b"else" | b"try" | b"catch" | b"finally" | b"do"
                    | b"void" => Inside::Block { is_value: false },
                    _ if before().class() == Class::Name => Inside::Block { is_value: false },
                    _ => Inside::Value,
                });
                false
            }
            b"(" | b"[" => {
                open.push(Inside::Value);
                false
            }
            b")" | b"]" | b"}" => {
                matches!(open.pop(), Some(Inside::Value | Inside::Block { is_value: true }))
            }
            b";" => {
                written += usize::from(open.last() != Some(&Inside::Condition));
                false
            }
            own => matches!(own, b"++" | b"--" | b"return" | b"break" | b"continue" | b"this"),
        };
        let starts_statement = |next: &Token| {
            next.is_barrier()
                || next.is(Mark::StartsLine)
                    && (spelling(next)[0].is_ascii_alphabetic()
                        || matches!(spelling(next), b"}" | [b'_' | b'$', ..]))
        };
        if may_end
            && matches!(open.last(), None | Some(Inside::Block { .. }))
            && tokens.get(index + 1).is_none_or(starts_statement)
        {
            ends.push(index);
        }
    }
    if ends.len() <= written {
        return false;
    }
    let mut supplied = Vec::with_capacity(tokens.len() + ends.len());
    let mut ends = ends.into_iter().peekable();
    for (index, &token) in tokens.iter().enumerate() {
        supplied.push(token);
        if ends.next_if_eq(&index).is_some() {
            let (start, marks) = (token.end, Mark::Ends as u8);
            supplied.push(Token { symbol: semicolon, start, marks, ..token });
        }
    }
    *tokens = supplied;
    true
}
