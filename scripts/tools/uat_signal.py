#!/usr/bin/env python3
"""Make a calibrated 978 MHz UAT test signal from real messages, or score a decoder on one.

    uat_signal.py make out.cs16 --ebn0 9 --kind adsb
    DECODER < out.cs16 | uat_signal.py score out.cs16.truth

Continuous-phase FSK at 2,083,334 samples/s, independent of the product. Each burst has its own
timing, phase, frequency error and modulation index. Noise is white over the whole sample rate.
Writes .cs16 or .cu8, and the messages to OUT.truth. Needs numpy and scipy.
The messages come from the gzip file that --messages or UAT_MESSAGES names, such as dump978's sample-data.txt.gz.
"""

import argparse
import gzip
import os
import re
import sys
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
from scipy import signal

BIT_RATE = 1_041_667
FINE = 32  # samples per bit before the receiver's filter
SYNC = {"+": 0x153225B1D, "-": 0xEACDDA4E2}
PARITY_BYTES = {18: 12, 34: 14, 72: 20}
MESSAGES = Path(os.environ.get("UAT_MESSAGES", Path(__file__).resolve().parents[3] / "shared/data/uat/dump978-sample.txt.gz"))
MESSAGE = re.compile(r"^[+-][0-9a-f]+", re.MULTILINE)


@cache
def multiply(a: int, b: int) -> int:
    product = 0
    for bit in range(8):
        product ^= a if b >> bit & 1 else 0
        a = a << 1 ^ (0x187 if a & 0x80 else 0)
    return product


@cache
def generator(parity: int) -> list[int]:
    polynomial, root = [1], 1
    for power in range(120 + parity):
        if power >= 120:
            polynomial = [a ^ multiply(b, root) for a, b in zip(polynomial + [0], [0] + polynomial)]
        root = multiply(root, 2)
    return polynomial[1:]


def reed_solomon(data: bytes) -> list[int]:
    taps = generator(PARITY_BYTES[len(data)])
    register = [0] * len(taps)
    for byte in data:
        feedback = byte ^ register[0]
        register = [r ^ multiply(feedback, t) for r, t in zip(register[1:] + [0], taps)]
    return list(data) + register


def frame_bits(message: str) -> np.ndarray:
    data = bytes.fromhex(message[1:])
    blocks = [data[at:at + 72] for at in range(0, len(data), 72)]
    interleaved = np.array([reed_solomon(block) for block in blocks], np.uint8).T.ravel()
    return np.concatenate([SYNC[message[0]] >> np.arange(35, -1, -1) & 1, np.unpackbits(interleaved)])


def burst(bits: np.ndarray, args: argparse.Namespace, rng: np.random.Generator) -> np.ndarray:
    """One transmission of power 1, at two samples per bit."""
    t = np.arange(-4 * FINE, 4 * FINE + 1) / FINE + 1e-9
    pulse = np.sinc(t) * np.cos(np.pi * args.rolloff * t) / (1 - (2 * args.rolloff * t) ** 2)
    frequency = signal.upfirdn(pulse / pulse.sum(), 2.0 * bits - 1, FINE)
    offset = rng.uniform(-args.offset, args.offset) / (BIT_RATE * FINE)
    phase = np.cumsum(np.pi * rng.uniform(*args.index) * frequency + 2 * np.pi * offset)
    fine = np.pad(np.exp(1j * (phase + rng.uniform(0, 2 * np.pi))), (int(rng.integers(FINE)), 0))
    return signal.resample_poly(fine, 1, FINE // 2)


def make(args: argparse.Namespace) -> None:
    if not args.messages.exists():
        raise SystemExit(f"{args.messages} is missing: name a gzip file of dump978 lines with UAT_MESSAGES")
    rng = np.random.default_rng(args.seed)
    opener = gzip.open if args.messages.suffix == ".gz" else open
    with opener(args.messages, "rt") as file:
        pool = [m for m in MESSAGE.findall(file.read()) if m[0] in {"adsb": "-", "fisb": "+", "both": "+-"}[args.kind]]
    if args.full:
        pool = [m for m in pool if m[0] == "-" or m[721:].strip("0")]
    sent = [pool[at] for at in rng.integers(0, len(pool), args.count)]
    pieces = []
    for message in sent:
        pieces += [np.zeros(rng.integers(args.gap, 2 * args.gap)), burst(frame_bits(message), args, rng)]
    iq = np.concatenate(pieces + [np.zeros(450_000)]).astype(np.complex64)  # some decoders never read their last buffer
    values = iq.view(np.float32) + 10 ** (-args.ebn0 / 20) * rng.standard_normal(2 * iq.size, dtype=np.float32)
    values = np.clip(values * 0.15, -1, 1)
    if args.out.suffix == ".cu8":
        np.round(values * 127.5 + 127.5).astype(np.uint8).tofile(args.out)
    else:
        np.round(values * 32767).astype("<i2").tofile(args.out)
    Path(f"{args.out}.truth").write_text("".join(f"{message};\n" for message in sent))


def score(truth: str, output: str) -> tuple[int, int, int]:
    """The number of messages sent, delivered right, and delivered wrong or too often."""
    sent, got = Counter(MESSAGE.findall(truth)), Counter(MESSAGE.findall(output))
    right = (sent & got).total()
    return sent.total(), right, got.total() - right


def parser() -> argparse.ArgumentParser:
    p = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = p.add_subparsers(dest="command", required=True)
    commands.add_parser("score").add_argument("truth", type=Path)
    m = commands.add_parser("make")
    m.add_argument("out", type=Path)
    m.add_argument("--ebn0", type=float, required=True, help="dB per transmitted bit")
    m.add_argument("--kind", choices=("adsb", "fisb", "both"), default="both")
    m.add_argument("--full", action="store_true", help="only uplinks with data in all six blocks")
    m.add_argument("--count", type=int, default=300)
    m.add_argument("--seed", type=int, default=1)
    m.add_argument("--messages", type=Path, default=MESSAGES)
    m.add_argument("--gap", type=int, default=2000, help="fewest samples between bursts")
    m.add_argument("--offset", type=float, default=20e3, help="largest frequency error in Hz")
    m.add_argument("--index", type=float, nargs=2, default=(0.58, 0.66), help="range of the modulation index")
    m.add_argument("--rolloff", type=float, default=0.5, help="of the raised-cosine frequency pulse")
    return p


if __name__ == "__main__":
    arguments = parser().parse_args()
    if arguments.command == "make":
        make(arguments)
    else:
        total, good, bad = score(arguments.truth.read_text(), sys.stdin.read())
        print(f"delivered {100 * good / max(total, 1):.1f}% ({good}/{total}), wrong {bad}")
