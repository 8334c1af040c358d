//! `sufflex dups` beside jscpd 5 (`npm install --global jscpd`), on the Linux source tree.
//!
//! The parts are `recall`, `projects`, `growth`, `speed` and `linux`. In `speed`, jscpd needs about
//! 6 GB of memory.

mod detectors;
mod edits;
mod functions;
mod growth;
mod projects;
mod recall;
mod speed;
#[path = "../support/mod.rs"]
mod support;
mod syntax;

fn main() {
    if support::is_wanted("recall") {
        recall::run();
    }
    if support::is_wanted("projects") {
        projects::run();
    }
    if support::is_wanted("growth") {
        growth::run();
    }
    if support::is_wanted("speed") {
        speed::beside_jscpd();
    }
    if support::is_wanted("linux") {
        speed::whole_tree();
    }
}
