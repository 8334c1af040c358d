//! The `sufflex` command.

#[global_allocator]
static ALLOCATOR: sufflex::cli::Allocator = sufflex::cli::Allocator;

fn main() -> std::process::ExitCode {
    sufflex::cli::main()
}
