#!/usr/bin/env python3
"""Make a wideband IQ capture that holds many FM stations, each with its own PI and PS.

    band_signal.py band.cu8 --rate 2400000                 as from an RTL-SDR
    band_signal.py band.cs16 --rate 20400000 --seconds 3   the whole FM band

OUT.truth lists each station: offset from the centre in Hz, PI, carrier to noise in dB, PS.
"""

import argparse
from pathlib import Path

import numpy as np
from scipy import fft

import rds_signal


def station_spectrum(pi: int, ps: str, seconds: int, rng: np.random.Generator) -> np.ndarray:
    """One station of power 1, centred, in bins of 1/seconds Hz."""
    rate = rds_signal.MPX_RATE_FOR_FM
    args = rds_signal.parser().parse_args(["unused", f"--ppm={rng.uniform(-30, 30)}"])
    groups = rds_signal.station_groups(seconds * 12, pi, ps, rng)
    mpx, _ = rds_signal.multiplex(rds_signal.group_bits(groups), rate, args, rng)
    iq = np.exp(2j * np.pi * rds_signal.FULL_DEVIATION / rate * np.cumsum(mpx[:seconds * rate]))
    return fft.fftshift(fft.fft(iq.astype(np.complex64), norm="forward"))


def main() -> None:
    p = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    p.add_argument("out", type=Path)
    p.add_argument("--rate", type=int, default=2_400_000)
    p.add_argument("--seconds", type=int, default=5)
    p.add_argument("--spacing", type=int, default=200_000)
    p.add_argument("--cnr", type=float, nargs=2, default=(16, 30), help="range over the stations, dB in 200 kHz")
    p.add_argument("--seed", type=int, default=1)
    args = p.parse_args()
    rng = np.random.default_rng(args.seed)
    bins = args.rate * args.seconds
    spectrum = rng.standard_normal(2 * bins, dtype=np.float32).view(np.complex64)
    spectrum /= np.float32(np.sqrt(2 * 200e3 * args.seconds))
    reach = (args.rate // 2 - 200_000) // args.spacing
    offsets = range(-reach * args.spacing, reach * args.spacing + 1, args.spacing)
    truth = []
    for offset, pi in zip(offsets, rng.choice(range(0x1000, 0xFFFF), len(offsets), replace=False)):
        ps, cnr = f"FM {rng.integers(100_000):05}", rng.uniform(*args.cnr)
        station = station_spectrum(int(pi), ps, args.seconds, rng)
        spectrum[(np.arange(station.size) - station.size // 2 + offset * args.seconds) % bins] += station * 10 ** (cnr / 20)
        truth.append(f"{offset}\t{pi:04X}\t{cnr:.1f}\t{ps}\n")
    rds_signal.write_iq(args.out, fft.ifft(spectrum, norm="forward", overwrite_x=True))
    Path(f"{args.out}.truth").write_text("".join(truth))


if __name__ == "__main__":
    main()
