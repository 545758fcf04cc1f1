//! `tiergraph bfs` as a binary of its own.

fn main() -> std::process::ExitCode {
    tiergraph::cli::main(Some("bfs"))
}
