//! Generator's names: two lines, of which the first may give defaults. No path leads out of its folder.
#![no_main]

use psd_napi::export::names::{defaults, files};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (first, second) = text.split_once('\n').unwrap_or(("", text));
    let defaults = Vec::from_iter(defaults(first, 72.0).into_iter().flatten().flatten());
    for own in files(second, 300.0).into_iter().flatten() {
        for path in defaults.iter().map(|default| own.under(default).path()).chain([own.path()]) {
            assert!(path.split('/').all(|part| !matches!(part, "" | "." | "..")), "{path}");
            assert!(!path.contains(['\\', ':', '\0']), "{path}");
        }
    }
});
