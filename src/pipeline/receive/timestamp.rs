//! The time of decoding, in the user's format.

use anyhow::{Context, Result};
use jiff::ZonedDateTime;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};

/// A strftime format, as redsea takes it.
pub(crate) struct TimestampFormat(String);

impl TimestampFormat {
    pub(crate) fn new(format: &str) -> Result<Self> {
        // The modifiers for other locales are dropped, and `%f` has two digits.
        let plain = |part: &str| part.replace("%E", "%").replace("%O", "%").replace("%f", "%2f");
        let parts: Vec<String> = format.split("%%").map(plain).collect();
        let format = Self(parts.join("%%"));
        format.now()?;
        Ok(format)
    }

    pub(super) fn now(&self) -> Result<String> {
        let style = Config::new().custom(PosixCustom::new());
        BrokenDownTime::from(&ZonedDateTime::now())
            .to_string_with_config(&style, &self.0)
            .context("--timestamp has a bad format")
    }
}
