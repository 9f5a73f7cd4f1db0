//! The flags that name an input of UAT: IQ, packets or a log.

use std::sync::LazyLock;

use anyhow::Result;
use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::defaults::Defaults;
use super::signal::SourceArgs;
use crate::io::format::{Signal, SignalFormat};
use crate::io::input::SignalInput;
use crate::pipeline::uat::{InputFormat, UatInput};

/// The signal formats that can hold IQ.
pub(crate) fn iq_formats() -> impl Iterator<Item = SignalFormat> {
    let is_mpx = |format: &SignalFormat| format.raw_layout().is_some_and(|raw| raw.0 != Signal::Iq);
    SignalFormat::value_variants().iter().copied().filter(move |format| !is_mpx(format))
}

impl ValueEnum for InputFormat {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<InputFormat>> = LazyLock::new(|| {
            let others = [InputFormat::Packet, InputFormat::PacketStream, InputFormat::Log];
            iq_formats().map(InputFormat::Signal).chain(others).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Signal(format) => return format.to_possible_value(),
            Self::Packet => ("i32", "One packet, as saved by --saveraw"),
            Self::PacketStream => ("demod", "The output of demod_978"),
            Self::Log => ("log", "Lines of dump978, dump978-fa or fisb-978"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

#[derive(clap::Args)]
pub(crate) struct UatInputArgs {
    /// Format of the input [default: from the header, the extension or the content, else cs16 at
    /// 2083334 samples a second]
    #[arg(short = 'i', long = "input", id = "input", value_name = "FORMAT")]
    format: Option<InputFormat>,

    #[command(flatten)]
    source: SourceArgs,
}

impl UatInputArgs {
    pub(crate) fn settings(&self) -> Result<UatInput> {
        let input = match self.format {
            _ if self.source.is_radio() => {
                self.source.radio_input(self.format.is_some(), &Defaults::UAT)?
            }
            Some(InputFormat::Signal(format)) => {
                self.source.settings(Some(format), &Defaults::UAT)?
            }
            Some(_) => SignalInput::Recording(self.source.recording(None, &Defaults::UAT)?),
            None => self.source.settings(None, &Defaults::UAT)?,
        };
        let frequency_is_chosen = self.source.radio.freq.is_some();
        Ok(UatInput::Signal { input: Box::new(input), format: self.format, frequency_is_chosen })
    }
}
