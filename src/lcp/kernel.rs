//! How far two chunks of symbols agree.
#![allow(unsafe_code)]

use crate::corpus::Barriers;
use crate::storage::Symbol;

pub(super) const CHUNK: usize = 32;

/// A way to compare chunks of symbols.
pub(super) trait Kernel: Copy + Send + Sync {
    /// How many symbols of one or two chunks match before the first difference or barrier.
    fn matching<S: Symbol, const COUNT: usize>(
        self,
        a: &[[u8; CHUNK]; COUNT],
        b: &[[u8; CHUNK]; COUNT],
        barriers: Barriers,
    ) -> usize;

    /// Runs `work`, which must be inlined, with the instructions that this kernel needs.
    fn enabled<R>(self, work: impl FnOnce() -> R) -> R;
}

/// Works on any processor.
#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Kernel for Portable {
    #[inline(always)]
    fn matching<S: Symbol, const COUNT: usize>(
        self,
        a: &[[u8; CHUNK]; COUNT],
        b: &[[u8; CHUNK]; COUNT],
        barriers: Barriers,
    ) -> usize {
        let (a, b) = (a.as_flattened(), b.as_flattened());
        let words = a.as_chunks().0.iter().zip(b.as_chunks().0);
        let differences = words.map(|(&a, &b)| u64::from_le_bytes(a) ^ u64::from_le_bytes(b));
        let first = differences.enumerate().find(|&(_, difference)| difference != 0);
        let equal = first.map_or(a.len(), |(word, difference)| {
            word * 8 + difference.trailing_zeros() as usize / 8
        });
        let mut symbols =
            a[..equal].chunks_exact(size_of::<S>()).map(bytemuck::pod_read_unaligned::<S>);
        let count = symbols.len();
        let barrier = (barriers != Barriers::None)
            .then(|| symbols.position(|symbol| barriers.contains(symbol.get() as u32)));
        barrier.flatten().unwrap_or(count)
    }

    #[inline(always)]
    fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

/// Exists only on a processor that has AVX2 and BMI.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

#[cfg(target_arch = "x86_64")]
impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let bmi = is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("bmi2");
        (bmi && is_x86_feature_detected!("avx2")).then_some(Self(()))
    }
}

#[cfg(target_arch = "x86_64")]
impl Kernel for Avx2 {
    #[inline(always)]
    fn matching<S: Symbol, const COUNT: usize>(
        self,
        a: &[[u8; CHUNK]; COUNT],
        b: &[[u8; CHUNK]; COUNT],
        barriers: Barriers,
    ) -> usize {
        use std::arch::x86_64::*;
        /// Each nucleotide at the index of its low four bits, and elsewhere a byte that is not.
        const NUCLEOTIDES: [[u8; 16]; 2] = [*b"\x01A\0CT\0\0G\0\0\0\0\0\0\0\0"; 2];
        let (mut matches, mut blocked) = (0, 0);
        for (index, (a, b)) in a.iter().zip(b).enumerate() {
            let (a, b): (__m256i, __m256i) = (bytemuck::cast(*a), bytemuck::cast(*b));
            // SAFETY: `self` proves that the processor has AVX2, and none of these touches memory.
            let (same, barrier) = unsafe {
                let equal = |a, b| {
                    _mm256_movemask_epi8(match size_of::<S>() {
                        1 => _mm256_cmpeq_epi8(a, b),
                        2 => _mm256_cmpeq_epi16(a, b),
                        _ => _mm256_cmpeq_epi32(a, b),
                    }) as u32
                };
                let barrier = match barriers {
                    Barriers::None => 0,
                    Barriers::Zero => equal(a, _mm256_setzero_si256()),
                    Barriers::NonNucleotides => {
                        !equal(a, _mm256_shuffle_epi8(bytemuck::cast(NUCLEOTIDES), a))
                    }
                };
                (equal(a, b), barrier)
            };
            matches |= u64::from(same) << (CHUNK * index);
            blocked |= u64::from(barrier) << (CHUNK * index);
        }
        (matches & !blocked).trailing_ones() as usize / size_of::<S>()
    }

    #[inline(always)]
    fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves that the processor has them.
        unsafe { with_avx2(work) }
    }
}
