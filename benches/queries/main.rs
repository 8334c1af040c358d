//! Queries beside Vmatch, MUMmer, KMC, Jellyfish and the `regex` crate.
//!
//! `cargo bench --bench queries [-- PART...]`, where the parts are `known`, `outputs`, `genomes`
//! and `regex`. Every part fails if an answer differs.

mod agreement;
mod expressions;
mod genomes;
#[path = "../support/mod.rs"]
mod support;
mod tools;

fn main() {
    let parts: [(&str, fn()); 4] = [
        ("known", agreement::known_answers),
        ("outputs", agreement::whole_outputs),
        ("genomes", genomes::race_peers),
        ("regex", expressions::race_scan),
    ];
    parts.into_iter().filter(|(name, _)| support::is_wanted(name)).for_each(|(_, run)| run());
}
