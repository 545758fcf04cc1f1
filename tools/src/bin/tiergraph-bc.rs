//! `tiergraph bc` as a binary of its own.

tiergraph::command!(Some("bc"));
