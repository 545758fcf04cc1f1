#![no_main]

use tiergraph_graph::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| tiergraph_fuzz::one_file(data, &[Format::Matrix]));
