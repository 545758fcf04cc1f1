//! `tiergraph sssp` as a binary of its own.

tiergraph::command!(Some("sssp"));
