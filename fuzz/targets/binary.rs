#![no_main]

use tiergraph_graph::Format::{Gbbs, Gr, Pairs, Sg, Wgbbs, Wpairs, Wsg};

libfuzzer_sys::fuzz_target!(|data: &[u8]| tiergraph_fuzz::one_file(
    data,
    &[Gr, Sg, Wsg, Gbbs, Wgbbs, Pairs, Wpairs]
));
