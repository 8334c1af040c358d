//! libsais and libdivsufsort, with their arrays on huge pages as ours are.
#![allow(unsafe_code, reason = "the peers are C")]
#![allow(dead_code, reason = "each benchmark uses a part of this")]

use libsais_sys::libsais::{libsais_lcp_omp, libsais_omp, libsais_plcp_omp};
use memmap2::MmapMut;

unsafe extern "C" {
    /// From libdivsufsort, which `cdivsufsort` links but does not declare.
    fn sa_search(
        text: *const u8,
        length: i32,
        pattern: *const u8,
        pattern_length: i32,
        suffixes: *const i32,
        count: i32,
        first: *mut i32,
    ) -> i32;
}

/// Zeroed memory on huge pages, where the system has them.
pub struct Pages(MmapMut);

impl Pages {
    fn new(bytes: usize) -> Self {
        let pages = MmapMut::map_anon(bytes).expect("enough memory");
        #[cfg(target_os = "linux")]
        pages.advise(memmap2::Advice::HugePage).expect("a kernel with transparent huge pages");
        Self(pages)
    }

    pub fn values(&self) -> &[i32] {
        bytemuck::cast_slice(&self.0)
    }

    fn values_mut(&mut self) -> &mut [i32] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}

/// A text for the peers.
pub struct Text(Pages);

impl Text {
    pub fn new(bytes: &[u8]) -> Self {
        assert!(i32::try_from(bytes.len()).is_ok(), "the peers' positions are 31 bits");
        let mut pages = Pages::new(bytes.len());
        pages.0.copy_from_slice(bytes);
        Self(pages)
    }

    fn bytes(&self) -> &[u8] {
        &self.0.0
    }

    fn array(&self) -> Pages {
        Pages::new(4 * self.bytes().len())
    }

    fn length(&self) -> i32 {
        self.bytes().len() as i32
    }

    pub fn libsais(&self, threads: usize) -> Pages {
        let mut suffixes = self.array();
        let (text, output) = (self.bytes().as_ptr(), suffixes.values_mut().as_mut_ptr());
        // SAFETY: the text and the array both have `length` elements.
        let status = unsafe {
            libsais_omp(text, output, self.length(), 0, std::ptr::null_mut(), threads as i32)
        };
        assert_eq!(status, 0);
        suffixes
    }

    /// `suffixes` must be this text's.
    pub fn libsais_lcp(&self, suffixes: &Pages, threads: usize) -> Pages {
        let (mut permuted, mut lcp) = (self.array(), self.array());
        let (text, suffixes) = (self.bytes().as_ptr(), suffixes.values().as_ptr());
        let (permuted, output) =
            (permuted.values_mut().as_mut_ptr(), lcp.values_mut().as_mut_ptr());
        // SAFETY: the text and all three arrays have `length` elements.
        let statuses = unsafe {
            [
                libsais_plcp_omp(text, suffixes, permuted, self.length(), threads as i32),
                libsais_lcp_omp(permuted, suffixes, output, self.length(), threads as i32),
            ]
        };
        assert_eq!(statuses, [0, 0]);
        lcp
    }

    pub fn divsufsort(&self) -> Pages {
        let mut suffixes = self.array();
        cdivsufsort::sort_in_place(self.bytes(), suffixes.values_mut());
        suffixes
    }

    /// libdivsufsort has no LCP construction, and this is what its users add.
    pub fn kasai(&self, suffixes: &Pages) -> Pages {
        let (text, suffixes) = (self.bytes(), suffixes.values());
        let (mut ranks, mut lcp) = (self.array(), self.array());
        let (ranks, values) = (ranks.values_mut(), lcp.values_mut());
        (0..).zip(suffixes).for_each(|(rank, &suffix)| ranks[suffix as usize] = rank);
        let mut length = 0usize;
        for (position, &rank) in ranks.iter().enumerate() {
            let before = if rank == 0 { text.len() } else { suffixes[rank as usize - 1] as usize };
            length = if rank == 0 { 0 } else { length.saturating_sub(1) };
            length += text[position + length..]
                .iter()
                .zip(&text[before + length..])
                .take_while(|(a, b)| a == b)
                .count();
            values[rank as usize] = length as i32;
        }
        lcp
    }

    /// How often `pattern` occurs. `suffixes` must be this text's.
    pub fn sa_search(&self, suffixes: &Pages, pattern: &[u8]) -> usize {
        let (text, length, suffixes) =
            (self.bytes().as_ptr(), self.length(), suffixes.values().as_ptr());
        // SAFETY: every pointer comes with its own length.
        let count = unsafe {
            sa_search(
                text,
                length,
                pattern.as_ptr(),
                pattern.len() as i32,
                suffixes,
                length,
                &mut 0,
            )
        };
        count.try_into().expect("sa_search failed")
    }
}
