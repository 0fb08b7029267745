//! The fuzzer. `fuzz/run` builds and starts it, and `GROUNDSEL_FUZZ` names its target.

#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<fn(&[u8])> = LazyLock::new(|| {
    let name = std::env::var("GROUNDSEL_FUZZ").unwrap_or_default();
    groundsel::fuzz::target(&name).expect("the targets are fodot, mxg, sql, table and url")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));
