//! Giving each duplicated line to one copy of one group.
//!
//! Pieces come longest first, so a piece can lie in an earlier group, but never hold one.

use std::ops::Range;

use super::place::{Piece, Place};
use super::units::Units;
use crate::dups::{Likeness, Sources};

/// How many different stretches of one piece are tried again by themselves.
const MOST_RESTS: usize = 8;

/// A copy that lines are given to.
pub(super) struct Member {
    pub(super) place: Place,
    /// The group that it joined, which may since have been merged into another.
    group: usize,
    /// If it repeats only a small part of the group's code, where that part stands.
    pub(super) original: Option<Place>,
}

pub(super) struct Draft {
    pub(super) kind: Likeness,
    pub(super) tokens: usize,
    /// That of the piece that began it.
    length: u32,
    /// Whether it holds more than that piece.
    pub(super) is_folded: bool,
    /// Indexes into [`Ledger::members`]. There are none once it is merged into another.
    pub(super) members: Vec<usize>,
    /// Further copies, whose lines other groups have.
    pub(super) borrowed: Vec<Place>,
}

pub(super) struct Ledger<'a> {
    sources: &'a Sources,
    units: &'a Units<'a>,
    /// For each file, how many lines the files before it have.
    lines_before: Vec<usize>,
    /// For each line, one more than the index of its member; 0 if it is free.
    owners: Vec<u32>,
    pub(super) members: Vec<Member>,
    pub(super) drafts: Vec<Draft>,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(sources: &'a Sources, units: &'a Units<'a>) -> Self {
        let mut lines = 0;
        let lines_before = sources.files.iter().map(|file| {
            lines += file.line_count();
            lines - file.line_count()
        });
        let lines_before = lines_before.collect();
        Self {
            sources,
            units,
            lines_before,
            owners: vec![0; lines],
            members: Vec::new(),
            drafts: Vec::new(),
        }
    }

    pub(super) fn line_count(&self) -> usize {
        self.owners.len()
    }

    /// The lines of `place`, counted through all files.
    pub(super) fn lines(&self, place: Place) -> Range<usize> {
        let first = self.lines_before[place.file as usize] + place.first_line as usize - 1;
        first..first + place.line_count()
    }

    /// The member that has a line, counted through all files.
    pub(super) fn owner(&self, line: usize) -> Option<usize> {
        (self.owners[line] as usize).checked_sub(1)
    }

    pub(super) fn group_of(&self, member: usize) -> usize {
        self.members[member].group
    }

    /// The member that has the middle line of `place`.
    fn holder(&self, place: Place) -> Option<usize> {
        self.owner(self.lines(place).start + place.line_count() / 2)
    }

    fn is_mostly_free(&self, place: Place) -> bool {
        let taken = self.owners[self.lines(place)].iter().filter(|&&owner| owner != 0).count();
        taken * 5 <= place.line_count() * 2
    }

    /// The rows of free lines in `place`, as lines of its file.
    fn free_lines(&self, place: Place) -> Vec<Range<u32>> {
        let owners = &self.owners[self.lines(place)];
        if !owners.contains(&0) {
            return Vec::new();
        }
        let mut line = place.first_line;
        let rows = owners.chunk_by(|a, b| (*a == 0) == (*b == 0)).filter_map(|row| {
            line += row.len() as u32;
            (row[0] == 0).then(|| line - row.len() as u32..line)
        });
        rows.collect()
    }

    /// Takes in what is new in `piece`. Gives back long stretches that only some copies have free.
    pub(super) fn add(&mut self, piece: &Piece) -> Vec<Piece> {
        let (fresh, mut held): (Vec<Place>, Vec<Place>) =
            piece.copies.iter().partition(|&&copy| self.is_mostly_free(copy));
        let hosts = piece.copies.iter().filter_map(|&copy| self.same_code(copy));
        let mut hosts: Vec<usize> = hosts.map(|member| self.group_of(member)).collect();
        hosts.sort_unstable();
        hosts.dedup();
        if let [host, others @ ..] = &hosts[..] {
            self.fold(piece, *host, others, &fresh, &mut held);
        } else if let Some((group, original)) = self.larger_clone(&fresh, &held) {
            for &copy in &fresh {
                // One that overlaps a copy of the group goes on from it.
                self.stretch(copy, Some(group));
                if self.is_mostly_free(copy) {
                    self.join(group, copy, Some(original));
                }
            }
            self.drafts[group].kind = self.drafts[group].kind.max(piece.kind);
        } else if !fresh.is_empty() {
            self.drafts.push(Draft {
                kind: piece.kind,
                tokens: piece.tokens,
                length: piece.length(),
                is_folded: false,
                members: Vec::new(),
                borrowed: held.clone(),
            });
            fresh.iter().for_each(|&copy| self.join(self.drafts.len() - 1, copy, None));
        }
        self.rests(piece, &held)
    }

    /// The member of which `copy` is another cut: one that has half of the group's code.
    fn same_code(&self, copy: Place) -> Option<usize> {
        self.holder(copy).filter(|&index| {
            let member = &self.members[index];
            member.original.is_none()
                && member.place.overlap(copy) * 2 >= self.drafts[member.group].length
        })
    }

    fn fold(
        &mut self,
        piece: &Piece,
        host: usize,
        others: &[usize],
        fresh: &[Place],
        held: &mut Vec<Place>,
    ) {
        for &other in others {
            let other = &mut self.drafts[other];
            let (members, borrowed) =
                (std::mem::take(&mut other.members), std::mem::take(&mut other.borrowed));
            let (kind, tokens) = (other.kind, other.tokens);
            members.iter().for_each(|&member| self.members[member].group = host);
            let draft = &mut self.drafts[host];
            draft.members.extend(members);
            draft.borrowed.extend(borrowed);
            (draft.kind, draft.tokens) = (draft.kind.max(kind), draft.tokens.min(tokens));
        }
        let mut has_grown = !others.is_empty() || !fresh.is_empty();
        for &copy in &piece.copies {
            if self.holder(copy).is_some_and(|member| self.group_of(member) == host) {
                self.stretch(copy, Some(host));
            }
        }
        // Stretching may have taken in a copy that was mostly free.
        for &copy in fresh {
            if self.is_mostly_free(copy) {
                self.join(host, copy, None);
            }
        }
        for &copy in &*held {
            if self.holder(copy).is_none_or(|member| self.group_of(member) != host) {
                self.drafts[host].borrowed.push(copy);
                has_grown |= piece.tokens < self.drafts[host].tokens;
            }
        }
        let draft = &mut self.drafts[host];
        if has_grown {
            (draft.kind, draft.tokens) =
                (draft.kind.max(piece.kind), draft.tokens.min(piece.tokens));
            draft.is_folded = true;
        }
    }

    /// For new copies that are too few to be a group, the group that has their code, and where.
    fn larger_clone(&self, fresh: &[Place], held: &[Place]) -> Option<(usize, Place)> {
        if fresh.is_empty() || fresh.len() >= self.sources.options.min_copies {
            return None;
        }
        // A clone in the product is not to be listed under one in its tests.
        let is_test = fresh.iter().all(|copy| copy.is_test(self.sources));
        let held = held.iter().filter(|copy| is_test || !copy.is_test(self.sources));
        let holder =
            |copy| self.holder(copy).or_else(|| self.lines(copy).find_map(|line| self.owner(line)));
        let holders = held.filter_map(|&copy| Some((&self.members[holder(copy)?], copy)));
        let (member, original) = holders.min_by_key(|(member, _)| member.original.is_some())?;
        Some((member.group, original))
    }

    fn join(&mut self, group: usize, place: Place, original: Option<Place>) {
        self.drafts[group].members.push(self.members.len());
        self.members.push(Member { place, group, original });
        self.claim(self.members.len() - 1);
    }

    fn claim(&mut self, member: usize) {
        let lines = self.lines(self.members[member].place);
        let free = self.owners[lines].iter_mut().filter(|owner| **owner == 0);
        free.for_each(|owner| *owner = member as u32 + 1);
    }

    /// Gives the free lines of `place` to the members beside them in it, of one group or of any.
    pub(super) fn stretch(&mut self, place: Place, group: Option<usize>) {
        for free in self.free_lines(place) {
            let tokens = place.tokens_on(free.clone(), self.sources);
            let beside = [free.start - 1, free.end].into_iter();
            let within = beside.filter(|line| (place.first_line..=place.last_line).contains(line));
            let grown = within.filter(|_| !tokens.is_empty()).find_map(|line| {
                let index =
                    self.owner(self.lines(place).start + (line - place.first_line) as usize)?;
                let Member { place: old, group: its_group, .. } = self.members[index];
                let new =
                    old.moved(old.start.min(tokens.start)..old.end.max(tokens.end), self.sources)?;
                let fits =
                    group.is_none_or(|group| group == its_group) && !self.units.is_ragged(new);
                fits.then_some((index, new))
            });
            if let Some((index, new)) = grown {
                let member = &mut self.members[index];
                member.place = Place { is_changed: new.is_changed || place.is_changed, ..new };
                self.drafts[member.group].is_folded = true;
                self.claim(index);
            }
        }
    }

    fn rests(&self, piece: &Piece, held: &[Place]) -> Vec<Piece> {
        let (sources, mut rests) = (self.sources, Vec::new());
        let mut tried: Vec<Range<u32>> = Vec::new();
        for &like in held {
            for free in self.free_lines(like) {
                let tokens = like.tokens_on(free, sources);
                let offsets = tokens.start - like.start..tokens.end - like.start;
                let is_new = tokens.len() >= sources.options.min_tokens
                    && tokens.len() < like.len() as usize
                    && !tried.contains(&offsets);
                if is_new && tried.len() < MOST_RESTS {
                    tried.push(offsets);
                    let within = |copy: Place| {
                        copy.counterpart(tokens.start, like, sources)
                            ..copy.counterpart(tokens.end, like, sources)
                    };
                    self.units.split(piece.part(within, sources), &mut rests);
                }
            }
        }
        rests.retain(|rest| rest.length() < piece.length());
        rests
    }
}
