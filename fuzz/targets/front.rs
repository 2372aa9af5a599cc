#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bifront::unstable::fuzzing::opm(bytes));
