//! The `tiergraph` command.

tiergraph_cli::binary!(tiergraph_cli::main::<tiergraph_lab::Command>());
