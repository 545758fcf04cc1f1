//! `tiergraph kcore` as a binary of its own.

tiergraph::command!(Some("kcore"));
