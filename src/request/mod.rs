//! One typed request, for the command line, scripts and the explorer.
