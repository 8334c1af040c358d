//! Logs of many forms, whose events are known.
