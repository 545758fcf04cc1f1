//! The `tiergraph` command.

tiergraph::command!(None);
