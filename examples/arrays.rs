//! The longest repeat in a file, from the two arrays alone.
//!
//! `cargo run --example arrays -- corpora/prose.txt`

use sufflex::{SortOptions, lcp_array, suffix_array};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::fs::read(std::env::args_os().nth(1).ok_or("give a file")?)?;
    let suffixes = suffix_array(&text, &SortOptions::default())?;
    let lcp = lcp_array(&text, &suffixes, &SortOptions::default())?;
    if let Some((&length, &start)) = lcp.iter().zip(&suffixes).max() {
        println!("{}", String::from_utf8_lossy(&text[start as usize..][..length as usize]));
    }
    Ok(())
}
