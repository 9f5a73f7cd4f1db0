//! The choice of instruction set, made once at run time.

use std::sync::LazyLock;

use fearless_simd::Level;

/// The widest instruction set of this processor, or the one that every processor of its family
/// has when `BIPHASE_SIMD=baseline` is set.
pub(crate) fn level() -> Level {
    static LEVEL: LazyLock<Level> = LazyLock::new(|| match std::env::var_os("BIPHASE_SIMD") {
        Some(choice) if choice == "baseline" => Level::baseline(),
        _ => Level::new(),
    });
    *LEVEL
}
