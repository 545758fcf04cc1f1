//! `tiergraph tc` as a binary of its own.

tiergraph_cli::binary!(tiergraph_cli::main_of("tc"));
