//! The three passes: lines to shapes, shapes to kinds, and a text for each kind.

use foldhash::HashMap;

use super::fitting::fits;
use super::groups::Groups;
use super::message::Message;
use super::shape::Shape;
use super::wording;
use crate::memory::Budget;
use crate::{Control, Corpus, Error, Result};

const PHASE: &str = "finding templates";

/// The bytes that are read between two reports.
const STEP: usize = 1 << 20;

/// One line of a corpus.
#[derive(Clone, Copy, Debug)]
pub(in crate::corpus) struct Line {
    pub(in crate::corpus) document: usize,
    /// From 0.
    pub(in crate::corpus) number: usize,
    pub(in crate::corpus) start: usize,
    pub(in crate::corpus) end: usize,
}

/// The lines of a document. A final newline starts no further line.
pub(in crate::corpus) fn lines(corpus: &Corpus, document: usize) -> impl Iterator<Item = Line> {
    let text = corpus.document_text(document);
    let last = text.last().filter(|&&byte| byte != b'\n').map(|_| text.len());
    let mut next = 0;
    memchr::memchr_iter(b'\n', text).chain(last).enumerate().map(move |(number, end)| Line {
        document,
        number,
        start: std::mem::replace(&mut next, end + 1),
        end,
    })
}

#[derive(Clone, Debug)]
pub(in crate::corpus) struct Kind {
    pub(in crate::corpus) text: Box<[u8]>,
    pub(in crate::corpus) count: usize,
    pub(in crate::corpus) first: Line,
}

/// The kinds of line in the order in which they first occur, and the kind of each line.
pub(in crate::corpus) fn mine(
    corpus: &Corpus,
    max_memory: Option<u64>,
    control: &Control,
) -> Result<(Vec<Kind>, Vec<u32>)> {
    let (groups, mut kind_of_line) = group(corpus, max_memory, control)?;
    let kind_of_group = groups.merge(control)?;
    kind_of_line.iter_mut().for_each(|group| *group = kind_of_group[*group as usize]);

    let (mut kinds, mut numbers) = (Vec::<Kind>::new(), kind_of_line.iter());
    for_each_line(corpus, control, 0.5, &mut |line, text| {
        match numbers.next().and_then(|&number| kinds.get_mut(number as usize)) {
            None => kinds.push(Kind { text: wording::of_line(text).into(), count: 1, first: line }),
            Some(kind) => {
                kind.count += 1;
                if !fits(&kind.text, text) {
                    kind.text = wording::widened(&kind.text, text).into();
                }
            }
        }
        Ok(())
    })?;
    for kind in kinds.iter_mut().filter(|kind| kind.count > 1) {
        kind.text = wording::tidied(&kind.text).into();
    }
    let renumbered = unite_equals(&mut kinds);
    kind_of_line.iter_mut().for_each(|kind| *kind = renumbered[*kind as usize]);
    Ok((kinds, kind_of_line))
}

/// Puts each line in the group of its shape.
fn group(
    corpus: &Corpus,
    max_memory: Option<u64>,
    control: &Control,
) -> Result<(Groups, Vec<u32>)> {
    let (mut groups, mut group_of_line) = (Groups::default(), Vec::new());
    let (mut shape, mut frame) = (Shape::default(), None);
    let budget = Budget::new(max_memory, corpus.size_in_bytes() as u64, u64::MAX);
    let mut needed = 0;
    for_each_line(corpus, control, 0.0, &mut |line, text| {
        let message = Message::of(text, frame.filter(|_| line.number > 0));
        frame = if let Message::Frame(mark) = message { Some(mark) } else { None };
        shape.read(&message);
        let known = groups.find(&shape.items);
        let new_group = Groups::bytes_for(&shape.items) + size_of::<Kind>() + text.len();
        needed += (size_of::<u32>() + known.map_or(new_group, |_| 0)) as u64;
        // Without room it only goes on counting, so that the refusal names enough.
        if needed <= budget.room() {
            group_of_line.push(known.unwrap_or_else(|| {
                shape.describe(&message);
                groups.add(&shape.items)
            }));
        }
        if group_of_line.last() == Some(&u32::MAX) {
            let message = "there are over 4 billion kinds of line: give fewer files";
            return Err(Error::TooLarge(message.into()));
        }
        Ok(())
    })?;
    if needed > budget.room() {
        return Err(budget.refusal(PHASE, needed));
    }
    Ok((groups, group_of_line))
}

/// One of two passes, before which `done` of the work is done.
fn for_each_line(
    corpus: &Corpus,
    control: &Control,
    done: f64,
    visit: &mut dyn FnMut(Line, &[u8]) -> Result<()>,
) -> Result<()> {
    let (mut buffer, mut read, mut due) = (Vec::new(), 0, 0);
    for document in 0..corpus.document_count() {
        let text = corpus.document_text(document);
        for line in lines(corpus, document) {
            if read >= due {
                control.report(
                    PHASE,
                    Some(done + read as f64 / (2 * corpus.size_in_bytes()) as f64),
                )?;
                due = read + STEP;
            }
            read += line.end - line.start + 1;
            visit(line, wording::plain(&text[line.start..line.end], &mut buffer))?;
        }
    }
    Ok(())
}

/// Makes one kind of those that read the same, and gives the new number of each.
fn unite_equals(kinds: &mut Vec<Kind>) -> Vec<u32> {
    let mut by_text = HashMap::default();
    let numbers: Vec<u32> = (kinds.iter())
        .map(|kind| {
            let next = by_text.len() as u32;
            *by_text.entry(&kind.text).or_insert(next)
        })
        .collect();
    drop(by_text);
    let mut kept = 0;
    for (old, &new) in numbers.iter().enumerate() {
        if new as usize == kept {
            kinds.swap(old, kept);
            kept += 1;
        } else {
            kinds[new as usize].count += kinds[old].count;
        }
    }
    kinds.truncate(kept);
    numbers
}
