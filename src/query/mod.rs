//! One module a question.
