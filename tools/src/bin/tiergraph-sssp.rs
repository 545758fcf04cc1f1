//! `tiergraph sssp` as a binary of its own.

fn main() -> std::process::ExitCode {
    tiergraph::cli::main(Some("sssp"))
}
