#!/usr/bin/env python3
"""Make FM IQ as an antenna on a crowded band delivers it, and the list of groups that the wanted station sent.

Stations are as loud as processed commercial radio, and send the groups of off-air logs: the .spy files
in the folder that --logs or RDS_LOGS names, such as a clone of github.com/walczakp/rds-spy-logs.

    air_signal.py out.cs16 --cnr 30 --neighbour 200e3:25       a station 200 kHz above, 25 dB stronger
    air_signal.py out.cs16 --neighbour 0:-3                     another on the same channel
    air_signal.py out.cs16 --echo 35:0.8 --echo 12:0.4          echoes: microseconds and amplitude
    air_signal.py out.cu8 --dongle --cnr 20                     DC, IQ imbalance and eight bits

The extension picks the format: .cu8, .cs16 or .cf32. The groups go to OUT.truth, and those of
neighbour N to OUT.N.truth. Needs numpy and scipy.
"""

import argparse
import os
from pathlib import Path

import numpy as np
from scipy import fft, signal

import rds_score
import rds_signal

AUDIO_RATE, MPX_RATE = 60_000, 300_000
Echo = tuple[float, float]  # microseconds, amplitude
LOGS = Path(os.environ.get("RDS_LOGS", Path(__file__).resolve().parents[3] / "shared/data/rds/logs"))
ZERO_DBR = 19e3 / np.sqrt(2) / rds_signal.FULL_DEVIATION  # ITU-R BS.412's reference power, as an RMS


def usable_logs(folder: Path, needed: int) -> list[Path]:
    """The .spy files in and below the folder that hold a whole group."""
    def has_group(log: Path) -> bool:
        return any("----" not in line for line in rds_score.LINE.findall(log.read_text(errors="replace").upper()))

    logs = [log for log in sorted(folder.rglob("*.spy")) if has_group(log)]
    if len(logs) < needed:
        raise SystemExit(f"{folder} holds {len(logs)} RDS Spy logs, and this scene needs {needed}: name a folder with --logs")
    return logs


def logged_groups(log: Path, count: int, rng: np.random.Generator) -> list[rds_signal.Group]:
    """Whole groups of the log's commonest PI, in their order, from a random place."""
    lines = [line for line in rds_score.LINE.findall(log.read_text(errors="replace").upper()) if "----" not in line]
    pis = [line[0] for line in lines]
    pi = max(set(pis), key=pis.count)
    groups = [(int(a, 16), int(b, 16), int(c, 16), int(d, 16)) for a, b, c, d in lines if a == pi]
    start = int(rng.integers(max(len(groups) - count, 1)))
    return [groups[(start + at) % len(groups)] for at in range(count)]


def music(samples: int, rng: np.random.Generator) -> np.ndarray:
    """Notes with harmonics over a beat of noise, pre-emphasised, with an RMS of 1."""
    time = np.arange(samples) / AUDIO_RATE
    audio = np.zeros(samples)
    for low, high, seconds in ((45, 120, 0.48), (200, 500, 0.24), (400, 1200, 0.36)):
        pitch = rng.uniform(low, high, int(time[-1] / seconds) + 1)[(time / seconds).astype(int)]
        phase = 2 * np.pi * np.cumsum(pitch) / AUDIO_RATE
        audio += np.exp(-2 * (time / seconds % 1)) * sum(np.sin(n * phase) / n for n in range(1, 6))
    hiss = signal.sosfilt(signal.butter(1, 1500, fs=AUDIO_RATE, output="sos"), rng.standard_normal(samples))
    audio += (0.4 + np.exp(-6 * (time / 0.24 % 1))) * hiss / hiss.std()
    emphasis = 50e-6 * AUDIO_RATE
    audio = signal.lfilter([1 + emphasis, -emphasis], 1, audio)
    return audio / audio.std()


def processed(samples: int, power_dbr: float, rng: np.random.Generator) -> np.ndarray:
    """Left and right, clipped and filtered until the multiplex has about that power."""
    middle, side = music(samples, rng), 0.4 * music(samples, rng)
    low_pass = signal.firwin(121, 15.5e3, window=("kaiser", 8), fs=AUDIO_RATE)
    wanted = np.sqrt(max(ZERO_DBR**2 * 10 ** (power_dbr / 10) - 0.0046, 1e-4))
    audio = np.array([middle + side, middle - side])
    for _ in range(4):
        power = np.mean((audio[0] + audio[1]) ** 2) / 4 + np.mean((audio[0] - audio[1]) ** 2) / 8
        audio = signal.oaconvolve(np.clip(audio * wanted / np.sqrt(power), -0.84, 0.84), low_pass[None], "same", axes=1)
    return audio


def station(log: Path, args: argparse.Namespace, rng: np.random.Generator) -> tuple[np.ndarray, str]:
    """One station of power 1 in the middle of the band, and its groups."""
    groups = logged_groups(log, int((args.seconds - 0.15) * rds_signal.BIT_RATE / 104), rng)
    bits = np.concatenate([rng.integers(0, 2, 9), rds_signal.group_bits(groups), rng.integers(0, 2, 300)])
    audio = processed(args.seconds * AUDIO_RATE, args.power, rng)
    left, right = signal.resample_poly(audio, MPX_RATE // AUDIO_RATE, 1, axis=1, window=("kaiser", 9))
    time = np.arange(left.size) / MPX_RATE * (1 + rng.uniform(-30e-6, 30e-6)) - rng.uniform(0.02, 0.1)
    pilot = 2 * np.pi * 19e3 * time + rng.uniform(0, 2 * np.pi)
    mpx = (left + right) / 2 + (left - right) / 2 * np.sin(2 * pilot) + 0.09 * np.sin(pilot)
    mpx += args.deviation / rds_signal.FULL_DEVIATION * rds_signal.baseband(bits, time) * np.cos(3 * pilot)
    for hz in args.sca:
        mpx += 0.08 * np.cos(2 * np.pi * hz * time + 4 * np.sin(2 * np.pi * 700 * time))
    mpx = signal.resample_poly(mpx, args.rate // MPX_RATE, 1, window=("kaiser", 9))
    turns = np.cumsum(mpx) * (rds_signal.FULL_DEVIATION / args.rate) % 1
    iq = np.exp(2j * np.pi * turns.astype(np.float32))
    return iq, "".join(" ".join(f"{block:04X}" for block in group) + "\n" for group in groups)


def shifted(iq: np.ndarray, hz: float, rate: int) -> np.ndarray:
    return iq * np.exp(2j * np.pi * (hz / rate * np.arange(iq.size) % 1).astype(np.float32))


def noise(samples: int, rng: np.random.Generator) -> np.ndarray:
    """White, of power 1."""
    return rng.standard_normal(2 * samples, dtype=np.float32).view(np.complex64) * np.float32(np.sqrt(0.5))


def with_echoes(iq: np.ndarray, echoes: list[Echo], doppler: float, rate: int, rng: np.random.Generator) -> np.ndarray:
    """Each path has a random phase, and with a Doppler rate its own Rayleigh fading. The mean power stays about 1."""
    spectrum, frequency = fft.fft(iq), fft.fftfreq(iq.size, 1 / rate)
    paths, total = [(0.0, 1.0), *echoes], np.zeros_like(iq)
    for microseconds, amplitude in paths:
        turn = (rng.uniform() - frequency * microseconds * 1e-6).astype(np.float32)
        path = amplitude * fft.ifft(spectrum * np.exp(2j * np.pi * turn))
        total += path * rds_signal.fading(iq.size, rate, doppler, rng) if doppler else path
    return total / np.float32(np.sqrt(sum(amplitude**2 for _, amplitude in paths)))


def digital_sidebands(samples: int, rate: int, dbc: float, rng: np.random.Generator) -> np.ndarray:
    """HD Radio's OFDM, as noise from 129 to 198 kHz on either side."""
    distance = np.abs(fft.fftfreq(samples, 1 / rate))
    sidebands = fft.ifft(noise(samples, rng) * ((distance > 129.4e3) & (distance < 198.4e3)))
    return sidebands * np.float32(10 ** (dbc / 20) / sidebands.std())


def pings(samples: int, rate: int, seconds: float, rng: np.random.Generator) -> np.ndarray:
    """The gain of meteor trails: one every four seconds, rising at once and decaying in this time."""
    time = np.arange(samples, dtype=np.float32) / rate
    since = (time - rng.uniform(0.5, 1.5, samples // rate // 4 + 1)[(time // 4).astype(int)]) - time // 4 * 4
    return (np.exp(-np.maximum(since, 0) / seconds) * (since > 0)).astype(np.float32)


def pair(text: str) -> tuple[float, float]:
    first, second = text.split(":")
    return float(first), float(second)


def parser() -> argparse.ArgumentParser:
    p = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    p.add_argument("out", type=Path)
    p.add_argument("--seconds", type=int, default=20)
    p.add_argument("--rate", type=int, default=1_200_000, choices=(1_200_000, 2_400_000))
    p.add_argument("--seed", type=int, default=1)
    p.add_argument("--logs", type=Path, default=LOGS, help="a folder of .spy logs; the seed picks among them")
    p.add_argument("--cnr", type=float, default=30, help="the wanted station's carrier to noise: dB in 200 kHz")
    p.add_argument("--power", type=float, default=6, help="multiplex power in dBr: 0 is the ITU limit, 3 to 9 are usual")
    p.add_argument("--deviation", type=float, default=3000, help="peak RDS deviation in Hz")
    p.add_argument("--neighbour", type=pair, action="append", default=[], metavar="HZ:DB")
    p.add_argument("--sca", type=float, action="append", default=[], metavar="HZ", help="every station has this subcarrier")
    p.add_argument("--hd", type=float, metavar="DBC", help="every station has HD Radio sidebands of this total power")
    p.add_argument("--echo", type=pair, action="append", default=[], metavar="US:AMPLITUDE")
    p.add_argument("--clutter", type=float, default=0.1, help="every station has two near echoes: this amplitude, and half")
    p.add_argument("--doppler", type=float, default=0, help="every path of the wanted station fades at this rate in Hz")
    p.add_argument("--pings", type=float, metavar="SECONDS", help="the wanted station comes only by meteor scatter")
    p.add_argument("--spur", type=pair, action="append", default=[], metavar="HZ:DB", help="an unmodulated carrier")
    p.add_argument("--sparks", type=float, metavar="DB", help="1000 impulses a second, of this mean power")
    p.add_argument("--vacant", action="store_true", help="the wanted station is off the air")
    p.add_argument("--dongle", action="store_true", help="a DC offset, and an IQ imbalance of 3%% and 2 degrees")
    return p


def make(args: argparse.Namespace) -> None:
    rng = np.random.default_rng(args.seed)
    logs = usable_logs(args.logs, 1 + len(args.neighbour))
    samples = args.seconds * args.rate
    iq = noise(samples, rng) * np.float32(np.sqrt(10 ** (-args.cnr / 10) * args.rate / 200e3))
    for number, (at, (hz, db)) in enumerate(zip(rng.permutation(len(logs)), [(0, 0), *args.neighbour])):
        carrier, truth = station(logs[at], args, rng)
        if args.hd is not None:
            carrier += digital_sidebands(samples, args.rate, args.hd, rng)
        echoes = [(rng.uniform(1, 6), args.clutter), (rng.uniform(6, 20), args.clutter / 2)]
        if number == 0:
            carrier = with_echoes(carrier, echoes + args.echo, args.doppler, args.rate, rng)
        else:
            carrier = with_echoes(carrier, echoes, 0, args.rate, rng)
        if number == 0 and args.pings:
            carrier *= pings(samples, args.rate, args.pings, rng)
        if number == 0 and args.vacant:
            carrier, truth = 0 * carrier, ""
        iq += shifted(carrier, hz + rng.uniform(-1500, 1500), args.rate) * np.float32(10 ** (db / 20))
        Path(f"{args.out}.{number}.truth" if number else f"{args.out}.truth").write_text(truth)
    for hz, db in args.spur:
        iq += shifted(np.full(samples, 10 ** (db / 20), np.complex64), hz, args.rate)
    if args.sparks is not None:
        count = 1000 * args.seconds
        iq[rng.integers(samples, size=count)] += noise(count, rng) * np.sqrt(10 ** (args.sparks / 10) * samples / count)
    if args.dongle:
        iq = iq.real + 1.03j * (iq * np.exp(np.radians(2) * 1j)).imag + (0.1 + 0.05j) * iq.std()
    rds_signal.write_iq(args.out, iq)


if __name__ == "__main__":
    make(parser().parse_args())
