//! Picks values out of an array with no branch for each, which would often be mispredicted.

use super::pack_bits;

/// For each byte, the numbers of its set bits, and how many there are.
static SET_BITS: ([[u16; 8]; 256], [u8; 256]) = {
    let (mut numbers, mut counts) = ([[0; 8]; 256], [0; 256]);
    let mut index = 0;
    while index < 256 * 8 {
        let (byte, bit) = (index / 8, index % 8);
        if byte >> bit & 1 == 1 {
            numbers[byte][counts[byte] as usize] = bit as u16;
            counts[byte] += 1;
        }
        index += 1;
    }
    (numbers, counts)
};

/// Replaces `offsets` by those of the wanted `values`, of which there are 65,536 at most.
#[inline(always)]
pub(crate) fn select<T: Copy>(values: &[T], is_wanted: impl Fn(T) -> bool, offsets: &mut Vec<u16>) {
    debug_assert!(values.len() <= 1 << u16::BITS);
    offsets.resize(values.len() + 8, 0);
    let (whole, rest) = values.as_chunks::<64>();
    let mut count = 0;
    for (start, chunk) in (0..).step_by(64).zip(whole) {
        // Testing into bytes and packing those afterwards is a form that compilers vectorise.
        let mut wanted = [0; 64];
        wanted.iter_mut().zip(chunk).for_each(|(byte, &value)| *byte = u8::from(is_wanted(value)));
        for (start, byte) in (start..).step_by(8).zip(pack_bits(&wanted).to_le_bytes()) {
            let eight = SET_BITS.0[usize::from(byte)].map(|bit| start as u16 + bit);
            offsets[count..count + 8].copy_from_slice(&eight);
            count += usize::from(SET_BITS.1[usize::from(byte)]);
        }
    }
    for (offset, &value) in (whole.len() * 64..).zip(rest) {
        offsets[count] = offset as u16;
        count += usize::from(is_wanted(value));
    }
    offsets.truncate(count);
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_gives_the_offsets_that_a_filter_would() {
        let (mut random, mut offsets) = (fastrand::Rng::with_seed(1), Vec::new());
        for length in (0..200).chain([1 << 16]) {
            let values = Vec::from_iter((0..length).map(|_| random.u8(..4)));
            for bound in 0..=4 {
                super::select(&values, |value| value < bound, &mut offsets);
                let expected = (0..length).filter(|&offset| values[offset] < bound);
                assert!(offsets.iter().map(|&offset| usize::from(offset)).eq(expected));
            }
        }
    }
}
