#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| tiergraph_fuzz::stored(data));
