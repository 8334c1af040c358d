//! The library's errors, as Python's ordinary exceptions.

use std::any::Any;
use std::io;

use pyo3::exceptions::{
    PyKeyboardInterrupt, PyMemoryError, PyOSError, PyRuntimeError, PyValueError,
};
use pyo3::prelude::*;
use sufflex::Error;

pub(crate) fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Io { path, source, .. } => match source.raw_os_error().filter(|_| cfg!(unix)) {
            // Python picks the subclass by the number, and shows the number itself.
            Some(number) => {
                let cause = source.to_string().replace(&format!(" (os error {number})"), "");
                PyOSError::new_err((number, cause, path.into_os_string()))
            }
            None => io::Error::new(source.kind(), message).into(),
        },
        Error::TooLarge(_) => PyMemoryError::new_err(message),
        Error::Cancelled => PyKeyboardInterrupt::new_err(()),
        _ => PyValueError::new_err(message),
    }
}

/// An answer that leaves a file out would pass for a whole one, so that is an error.
pub(crate) fn first_of(unreadable: Vec<Error>) -> sufflex::Result<()> {
    unreadable.into_iter().next().map_or(Ok(()), Err)
}

/// PyO3's own exception for a panic is no `Exception`, and so would pass most handlers.
pub(crate) fn of_panic(payload: Box<dyn Any + Send>) -> PyErr {
    let cause =
        payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
    PyRuntimeError::new_err(format!(
        "internal error: {}; this is a bug in sufflex, please report it",
        cause.unwrap_or("no message")
    ))
}

/// The exception tells of a panic. Each native module has a hook of its own, so no other is touched.
pub(crate) fn silence_panics() {
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
}
