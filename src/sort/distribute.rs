//! A counting sort on all threads.

use crate::crew::Crew;
use crate::storage::{self, Bits, FAR_AHEAD, Position, prefetch_far, running_sums};

/// Fills `sorted` with `members`, by their buckets and then rising. Returns where each of the
/// `buckets` starts, and where the last ends.
pub(super) fn distribute<P: Position>(
    members: &Bits,
    buckets: usize,
    bucket_of: impl Fn(usize) -> usize + Sync + Copy,
    sorted: &mut [P],
    crew: Crew,
) -> Vec<P> {
    // Each range needs a table, and together they should stay smaller than the text.
    let tables = (members.length / buckets / 4).min(crew.room() / buckets / size_of::<P>() / 2);
    let ranges = Some(crew.ranges(members.length))
        .filter(|ranges| ranges.len() <= tables)
        .unwrap_or_else(|| crew.at_most(tables).shares(members.length));
    let mut tables = crew.map(ranges.clone(), |range| {
        let mut counts: Vec<P> = storage::zeroed(buckets + 1);
        members.tally_in(range, bucket_of, &mut counts[1..]);
        counts
    });
    let bucket_starts = share_out(&mut tables, buckets, crew);

    let sorted = P::share(sorted);
    crew.for_each(ranges.into_iter().zip(tables), |(range, mut cursors)| {
        // A write waits its turn here until its slot has been fetched.
        let (mut waiting, mut count) = ([(0, 0); FAR_AHEAD], 0);
        for member in members.members(range) {
            let cursor = &mut cursors[bucket_of(member) + 1];
            prefetch_far(sorted, cursor.get());
            let due = std::mem::replace(&mut waiting[count % FAR_AHEAD], (cursor.get(), member));
            if count >= FAR_AHEAD {
                P::store(&sorted[due.0], due.1);
            }
            (*cursor, count) = (P::new(cursor.get() + 1), count + 1);
        }
        waiting.iter().take(count).for_each(|&(slot, member)| P::store(&sorted[slot], member));
    });
    bucket_starts
}

/// Turns each table's count for a bucket, which stands one place on, into its first slot there.
fn share_out<P: Position>(tables: &mut [Vec<P>], buckets: usize, crew: Crew) -> Vec<P> {
    let bucket_starts = running_sums(vec![P::ZERO; buckets + 1], tables, crew);
    let tables = Vec::from_iter(tables.iter_mut().map(|table| P::share(&mut table[1..])));
    crew.for_each(crew.ranges(buckets), |range| {
        let mut cursors = bucket_starts[range.clone()].to_vec();
        for table in &tables {
            for (cursor, count) in cursors.iter_mut().zip(&table[range.clone()]) {
                let start = cursor.get();
                *cursor = P::new(start + P::load(count));
                P::store(count, start);
            }
        }
    });
    bucket_starts
}
