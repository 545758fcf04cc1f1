//! `tiergraph tc` as a binary of its own.

tiergraph::command!(Some("tc"));
