//! `tiergraph bfs` as a binary of its own.

tiergraph::command!(Some("bfs"));
