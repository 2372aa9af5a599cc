#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| biopm::unstable::fuzzing::geotiff(bytes));
