//! `overlap` on the command line, where the corpus is streamed.

pub(super) use super::ask::run;
