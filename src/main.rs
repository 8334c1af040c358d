//! The `sufflex` command.

fn main() -> std::process::ExitCode {
    sufflex::cli::main()
}
