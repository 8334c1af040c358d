//! `templates` and `--unit template`.
