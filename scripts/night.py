"""Pipe fresh noise with meteor bursts through `scan --watch --log`, and judge the log.

Each burst has a PI of its own, rises at once and dies away. Every long one must be logged once on its own frequency,
a short one may be, and nothing else may. The memory must not grow after the first tenth. Run it by scripts/night.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import special

import rds_signal

RATE, CENTER, RASTER = 1_000_000, 98_050_000, 100_000
CHANNELS = range(97_700_000, 98_400_001, RASTER)
NOISE_STEPS = 6.0  # the noise's deviation in I and in Q, in steps of the eight bits
SLOT_S, BURST_S = 30, 2  # one burst in each slot
DECODABLE_DB = 15.0  # carrier to noise, in 200 kHz
LONG_S = 0.6  # a burst that stays above that for this long must be logged
MAX_GROWTH_KB = 2048


@dataclass
class Burst:
    frequency: int
    pi: int
    peak_db: float
    decay_s: float

    def seconds(self) -> float:
        """How long it can be decoded."""
        return float((self.peak_db - DECODABLE_DB) / 8.686 * self.decay_s)

    def values(self, rng: np.random.Generator) -> np.ndarray:
        """I and Q in turn, in steps of the eight bits."""
        groups = rds_signal.station_groups(BURST_S * 12, self.pi, f"PI  {self.pi:04X}", rng)
        bits = rds_signal.group_bits(groups)[rng.integers(104):]
        mpx, _ = rds_signal.multiplex(bits, RATE, rds_signal.parser().parse_args(["unused"]), rng)
        hertz = rds_signal.FULL_DEVIATION * mpx[:BURST_S * RATE] + self.frequency - CENTER
        amplitude = NOISE_STEPS * np.sqrt(2 * 200e3 / RATE) * 10 ** (self.peak_db / 20)
        time = np.arange(hertz.size) / RATE
        iq = amplitude * np.exp(2j * np.pi * np.cumsum(hertz) / RATE - time / self.decay_s)
        return np.asarray(iq.astype(np.complex64).view(np.float32))


def resident_kb(pid: int) -> int:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)]))


def play(biphase: str, log: Path, bursts: list[Burst], rng: np.random.Generator) -> list[int]:
    """Returns the program's memory after each slot."""
    # Random bytes become Gaussian through a table, which is much faster than drawing Gaussian numbers.
    table = np.round(127.5 + NOISE_STEPS * special.ndtri((np.arange(256) + 0.5) / 256)).astype(np.uint8).tobytes()
    command = [biphase, "scan", "-i", "cu8", "-r", str(RATE), "--center", str(CENTER), "--watch", "--log", str(log)]
    memory = []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as scan:
        assert scan.stdin
        for burst in bursts:
            start = rng.integers(SLOT_S // BURST_S - 1)
            for piece in range(SLOT_S // BURST_S):
                noise = rng.bit_generator.random_raw(2 * BURST_S * RATE // 8).tobytes().translate(table)
                if piece == start:
                    delay = 2 * rng.integers(RATE // 2)
                    values = np.frombuffer(noise, np.uint8).astype(np.float32)
                    values[delay:] += burst.values(rng)[:values.size - delay]
                    noise = np.clip(np.round(values), 0, 255).astype(np.uint8).tobytes()
                scan.stdin.write(noise)
            memory.append(resident_kb(scan.pid))
    return memory


def main() -> None:
    p = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    p.add_argument("biphase")
    p.add_argument("--hours", type=float, default=8)
    p.add_argument("--seed", type=int, default=1)
    args = p.parse_args()
    rng = np.random.default_rng(args.seed)
    pis = rng.choice(range(0x1000, 0xFFFF), max(round(args.hours * 3600 / SLOT_S), 1), replace=False)
    bursts = [Burst(int(rng.choice(CHANNELS)), int(pi), rng.uniform(14, 28), rng.uniform(0.1, 1.2)) for pi in pis]
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "night.csv"
        memory = play(args.biphase, log, bursts, rng)
        with log.open(newline="") as file:
            rows = [(int(row["frequency"]), int(row["pi"], 16)) for row in csv.DictReader(file)]

    false = sorted(set(rows) - {(burst.frequency, burst.pi) for burst in bursts})
    doubled = len(rows) - len(set(rows))
    long = [burst for burst in bursts if burst.seconds() >= LONG_S]
    missed = [burst for burst in long if (burst.frequency, burst.pi) not in rows]
    early, late = max(memory[:len(memory) // 10 + 1]), memory[-1]
    print(f"{args.hours} hours on {len(CHANNELS)} channels, with {len(bursts)} bursts")
    print(f"long bursts logged: {len(long) - len(missed)} of {len(long)}")
    print(f"short bursts logged: {len(set(rows)) - len(false) - len(long) + len(missed)} of {len(bursts) - len(long)}")
    print(f"false rows: {len(false)}; doubled rows: {doubled}")
    print(f"memory: {early / 1024:.1f} MB after a tenth, {late / 1024:.1f} MB at the end")
    for frequency, pi in false:
        print(f"false: {pi:04X} on {frequency}")
    for burst in missed:
        print(f"missed: {burst}")
    sys.exit(bool(false or doubled or missed or late - early > MAX_GROWTH_KB))


if __name__ == "__main__":
    main()
