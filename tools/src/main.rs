//! The `tiergraph` command.

fn main() -> std::process::ExitCode {
    tiergraph::cli::main(None)
}
