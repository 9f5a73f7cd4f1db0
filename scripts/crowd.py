#!/usr/bin/env python3
"""Scans scenes of eight stations at 2.4 MS/s, 100 to 400 kHz apart and up to 35 dB different in level.

For each scene it says how many were listed with the right PI on the right frequency, and what else
was listed. Needs scripts/tools on PYTHONPATH, and RDS_LOGS. Signals are cached in the temporary folder.
"""

import argparse
import json
import subprocess
from pathlib import Path

import numpy as np

import scoreboard
from air_signal import LOGS

STATIONS, RATE, CENTRE_HZ = 8, 2_400_000, 98_000_000
MAX_OFFSET_HZ, LEVEL_SPAN_DB, WEAKEST_CNR_DB = 1_000_000, 35, 25


def plan(seed: int) -> list[tuple[int, float]]:
    """Each station's offset and level, against the first, which lies in the middle."""
    rng = np.random.default_rng(seed)
    while True:
        places = np.cumsum(rng.integers(1, 5, STATIONS)) * 100_000
        middle = int(rng.integers(STATIONS))
        if np.abs(places - places[middle]).max() <= MAX_OFFSET_HZ:
            break
    levels = rng.permutation([0, LEVEL_SPAN_DB, *rng.uniform(0, LEVEL_SPAN_DB, STATIONS - 2)])
    order = np.roll(np.arange(STATIONS), -middle)
    return [(int(places[at] - places[middle]), round(float(levels[at] - levels[middle]), 1)) for at in order]


def scan(biphase: str, path: Path, mode: str) -> set[tuple[int, str]]:
    command = [biphase, "scan", str(path), "-r", str(RATE), "--center", str(CENTRE_HZ), "-o", "json", "--front-end", mode]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 2):
        raise SystemExit(done.stderr)
    return {(row["frequency"] - CENTRE_HZ, row["pi"][2:]) for row in map(json.loads, done.stdout.splitlines())}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("biphase")
    parser.add_argument("seeds", type=int, nargs="+")
    args = parser.parse_args()
    for seed in args.seeds:
        stations = plan(seed)
        cnr = WEAKEST_CNR_DB - min(level for _, level in stations)
        options = f"--rate {RATE} --cnr {cnr:.1f}" + "".join(f" --neighbour={hz}:{db}" for hz, db in stations[1:])
        path, _ = scoreboard.signal_file("air", scoreboard.Row("", "cs16", options, 0, 0), seed, False, LOGS)
        truths = [Path(f"{path}.{number}.truth" if number else f"{path}.truth") for number in range(STATIONS)]
        sent = {(hz, truth.read_text()[:4]) for (hz, _), truth in zip(stations, truths)}
        print(f"scene {seed}:", " ".join(f"{hz // 1000:+}:{db:.0f}" for hz, db in sorted(stations)))
        for mode in ("adaptive", "plain"):
            listed = scan(args.biphase, path, mode)
            missed = [hz // 1000 for hz, _ in sorted(sent - listed)]
            print(f"  {mode:9}{len(sent & listed)} listed, {len(listed - sent)} false; missed {missed}", flush=True)


if __name__ == "__main__":
    main()
