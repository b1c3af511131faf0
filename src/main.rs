//! The `zenneck` command.

fn main() -> std::process::ExitCode {
    zenneck::cli::main()
}
