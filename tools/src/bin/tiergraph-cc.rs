//! `tiergraph cc` as a binary of its own.

tiergraph::command!(Some("cc"));
