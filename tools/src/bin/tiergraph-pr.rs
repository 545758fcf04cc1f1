//! `tiergraph pr` as a binary of its own.

tiergraph::command!(Some("pr"));
