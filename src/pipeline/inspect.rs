//! Measures a signal, and says why one gives no groups.

use std::io;

use anyhow::{Context, Result, ensure};

use super::outcome::Outcome;
use crate::fm::front_end::FrontEndMode;
use crate::io::format::Signal;
use crate::io::interrupt;
use crate::io::note::note;
use crate::io::source::Source;
use crate::rds::measure::{Meter, Scale};
use crate::rds::rx::{Cause, Diagnosis};
use crate::report::inspect::{self, Format};
use crate::report::plot::PlotFile;

pub(crate) struct Settings {
    /// Of the station, above the middle of IQ.
    pub(crate) offset_hz: f64,
    /// The deviation at the full scale of MPX.
    pub(crate) full_scale_hz: Option<f64>,
    pub(crate) channel: usize,
    pub(crate) front_end: FrontEndMode,
    pub(crate) max_seconds: f64,
    pub(crate) format: Format,
    pub(crate) plot: Option<PlotFile>,
}

pub(crate) fn run(mut source: Box<dyn Source>, settings: &Settings) -> Result<Outcome> {
    let Settings { offset_hz, full_scale_hz, channel, .. } = *settings;
    let (scale, channels) = match source.info().signal {
        Signal::Iq => (Scale::Iq { offset_hz }, 1),
        Signal::Mpx { channels } => (Scale::Mpx { full_scale_hz }, channels),
    };
    ensure!(channel < channels, "--channel counts from 0, and the input has {channels}");
    ensure!(
        source.info().signal != Signal::Iq || full_scale_hz.is_none(),
        "--full-scale is for MPX: IQ shows its own deviation"
    );

    let mut meter = Meter::new(source.info().rate_hz, scale, settings.front_end)?;
    interrupt::catch();
    while meter.seconds() < settings.max_seconds
        && !interrupt::requested()
        && let Some(samples) = source.read().context("cannot read the input")?
    {
        let samples: Vec<f32> = samples.iter().skip(channel).step_by(channels).copied().collect();
        meter.process(&samples);
    }

    let measurement = meter.finish();
    if measurement.seconds > 0.0 {
        if let Some(file) = &settings.plot {
            file.save(&measurement.pictures)
                .with_context(|| format!("cannot write {}", file.path().display()))?;
        }
        inspect::write(&mut io::stdout(), &measurement, settings.format)?;
    }
    let Some(diagnosis) = &measurement.diagnosis else { return Ok(Outcome::Done) };
    note!("biphase: no RDS: {}", explain(diagnosis));
    Ok(Outcome::Invalid)
}

/// A diagnosis in the program's words, which name the flags that may cure it.
pub(crate) fn explain(diagnosis: &Diagnosis) -> String {
    match diagnosis.cause() {
        Cause::OnlyNoise => diagnosis.to_string().replace("rate, format", "rate (-r), format (-i)"),
        _ => diagnosis.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use biphase_dsp::noise::Noise;

    use super::*;
    use crate::rds::{Options, Receiver};

    #[test]
    fn only_the_program_names_flags() {
        let mut mpx = vec![0.0; 133_000];
        Noise::new(1).add(0.1, &mut mpx);
        let mut receiver = Receiver::mpx(133e3, Options::default()).unwrap();
        receiver.process(&mpx, &mut Vec::new());
        let diagnosis = receiver.diagnosis();
        assert!(diagnosis.to_string().ends_with("or the rate, format or tuning is wrong"));
        assert!(explain(&diagnosis).ends_with("or the rate (-r), format (-i) or tuning is wrong"));
    }
}
