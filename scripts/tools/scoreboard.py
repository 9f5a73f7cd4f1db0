#!/usr/bin/env python3
"""Run a decoder over the fixed table of weak and impaired signals, and hold it to each row's bar.

    scoreboard.py rds 'biphase decode {file} -r {rate} -o hex'
    scoreboard.py rds 'redsea -f {file} -x' --mpx-only
    scoreboard.py air 'biphase decode {file} -r {rate} -o hex'
    scoreboard.py uat 'biphase uat decode {file}'

`air` is the crowded band: each row adds up three scenes of 5 s. A row whose bar is 0% and 100% is an open problem.
Signals are cached in the temporary folder (`air`: 1.4 GB, and some minutes to make). The bars hold for any --seed, up to sampling noise.
Exits 1 if a row falls short.
"""

import argparse
import hashlib
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import air_signal
import rds_score
import rds_signal
import uat_signal


class Row(NamedTuple):
    name: str
    suffix: str
    signal: str
    delivered: float  # at least, in percent of what was sent
    wrong: float  # at most: percent of lines for RDS, messages for UAT


RDS = [
    Row("clean", "wav", "--ebn0 20 --seconds 10", 100, 0),
    Row("clip", "wav", "--ebn0 12 --seconds 0.5", 100, 0),
    Row("noise-4dB", "wav", "--ebn0 4 --seconds 60", 98.5, 0.3),
    Row("noise-2.5dB", "wav", "--ebn0 2.5 --seconds 120", 91, 0.8),
    Row("noise-1dB", "wav", "--ebn0 1 --seconds 120", 50, 1.5),
    Row("station-0dB", "wav", "--ebn0 0 --traffic station --seconds 120", 87, 0.8),
    Row("station-minus-2dB", "wav", "--ebn0=-2 --traffic station --seconds 120", 52, 1.5),
    Row("no-pilot", "wav", "--ebn0 3 --mono --seconds 60", 94, 0.6),
    Row("unlocked-6Hz", "wav", "--ebn0 3 --unlocked 6 --phase 37 --seconds 60", 94, 0.6),
    Row("clock-500ppm", "wav", "--ebn0 3 --ppm 500 --seconds 60", 94, 0.6),
    Row("rate-128k", "wav", "--ebn0 3 --rate 128000 --seconds 60", 94, 0.6),
    Row("rate-250k", "wav", "--ebn0 3 --rate 250000 --seconds 60", 94, 0.6),
    Row("no-groups", "wav", "--ebn0 3 --traffic none --seconds 120", 0, 0),
    Row("fm-12dB", "cu8", "--cnr 12 --rate 1024000 --offset 3000 --seconds 40", 88, 1),
    Row("fm-fading", "cs16", "--cnr 20 --fading 5 --rate 250000 --seconds 60", 72, 1),
    Row("fm-echo", "cf32", "--cnr 18 --echo 0.6 --rate 384000 --seconds 40", 96, 0.6),
]
AIR = [
    Row("quiet", "cs16", "--cnr 30", 99, 0),
    Row("weak", "cs16", "--cnr 11", 70, 2),
    Row("200k-30dB", "cs16", "--cnr 25 --neighbour 200e3:30", 97, 1),
    Row("200k-45dB", "cs16", "--cnr 25 --neighbour=-200e3:45", 95, 1),
    Row("200k-both-35dB", "cs16", "--cnr 25 --neighbour 200e3:35 --neighbour=-200e3:32", 95, 1),
    Row("200k-sca", "cs16", "--cnr 25 --sca 67e3 --sca 92e3 --neighbour 200e3:35", 92, 1),
    Row("100k-0dB", "cs16", "--cnr 25 --neighbour 100e3:0", 60, 1.5),
    Row("100k-20dB", "cs16", "--cnr 25 --neighbour=-100e3:20", 82, 1.5),
    Row("100k-30dB", "cs16", "--cnr 25 --neighbour 100e3:30", 80, 1.5),
    Row("100k-both", "cs16", "--cnr 25 --neighbour 100e3:10 --neighbour=-100e3:3", 70, 2),
    Row("100k-dongle", "cu8", "--cnr 20 --neighbour 100e3:10 --dongle", 88, 1.5),
    Row("echo-8us", "cs16", "--cnr 22 --echo 8:0.8", 94, 1.5),
    Row("echo-25us", "cs16", "--cnr 22 --echo 25:0.7 --echo 9:0.4", 92, 1.5),
    Row("echo-60us", "cs16", "--cnr 22 --echo 60:0.6 --echo 33:0.5 --echo 12:0.4", 80, 1.5),
    Row("spur", "cs16", "--cnr 20 --spur 20e3:6", 97, 1),
    Row("sparks", "cs16", "--cnr 18 --sparks 25", 97, 1),
    Row("hd-neighbour", "cs16", "--cnr 25 --hd=-14 --neighbour 200e3:12", 85, 2),
    Row("vacant", "cs16", "--vacant --cnr 25 --neighbour 100e3:30", 0, 0),
    Row("driving", "cs16", "--cnr 25 --echo 5:0.8 --echo 15:0.6 --echo 30:0.4 --doppler 5", 0, 100),
    Row("same-channel", "cs16", "--cnr 30 --neighbour 0:-3", 0, 100),
]
UAT = [
    Row("strong", "cs16", "--ebn0 25 --count 300 --gap 40", 100, 0),
    Row("adsb-8dB", "cs16", "--ebn0 8 --kind adsb --count 1000", 99, 0),
    Row("adsb-6dB", "cs16", "--ebn0 6 --kind adsb --count 1000", 90, 0),
    Row("fisb-6.5dB", "cs16", "--ebn0 6.5 --kind fisb --full --count 200", 90, 0),
    Row("off-tune-80kHz", "cs16", "--ebn0 9 --offset 80e3 --count 400", 95, 0),
    Row("other-transmitters", "cs16", "--ebn0 9 --index 0.55 0.8 --rolloff 1 --count 400", 95, 0),
    Row("too-weak", "cs16", "--ebn0 2 --count 1500", 0, 0),
]
TABLES = {"rds": RDS, "air": AIR, "uat": UAT}
TOOLS = {"rds": (rds_signal, []), "air": (air_signal, ["--seconds=5"]), "uat": (uat_signal, ["make"])}


def signal_file(kind: str, row: Row, seed: int, mpx_only: bool, logs: Path) -> tuple[Path, int]:
    tool, words = TOOLS[kind]
    options = [*row.signal.split(), f"--seed={seed}"]
    if kind == "air":
        options.append(f"--logs={logs.resolve()}")
    suffix = row.suffix
    if mpx_only and suffix != "wav":
        suffix, options = "wav", [*options, "--rate=171000"]
    key = hashlib.sha256(Path(str(tool.__file__)).read_bytes() + str(options).encode()).hexdigest()[:12]
    path = Path(tempfile.gettempdir(), "scoreboard", f"{key}.{suffix}")
    path.parent.mkdir(exist_ok=True)
    args = tool.parser().parse_args([*words, str(path), *options])
    if not (path.exists() and Path(f"{path}.truth").exists()):
        tool.make(args)
    return path, getattr(args, "rate", 2_083_334)


def judge(kind: str, row: Row, takes: list[tuple[str, str]]) -> tuple[str, bool]:
    """Each take is the truth and the decoder's output."""
    scores = [(uat_signal if kind == "uat" else rds_score).score(*take) for take in takes]
    sent, right, wrong, *lines = map(sum, zip(*scores))
    measure, unit = (100 * wrong / max(lines[0], 1), "%") if lines else (wrong, " ")
    delivered = 100 * right / max(sent, 1)
    text = f"delivered {delivered:5.1f}% (bar {row.delivered:5.1f})  wrong {measure:5.2f}{unit} (bar {row.wrong})"
    return text, delivered >= row.delivered and measure <= row.wrong


def main() -> int:
    p = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    p.add_argument("kind", choices=TABLES)
    p.add_argument("command", help="a shell command with {file} and, where needed, {rate}")
    p.add_argument("--seed", type=int, default=1)
    p.add_argument("--only", nargs="+", help="row names")
    p.add_argument("--logs", type=Path, default=air_signal.LOGS, help="air: a folder of RDS Spy logs for the stations to send")
    p.add_argument("--mpx-only", action="store_true", help="rds: demodulate the FM rows first, for decoders without IQ input")
    args = p.parse_args()
    rows = [row for row in TABLES[args.kind] if not args.only or row.name in args.only]
    if not rows:
        p.error("no such row")
    seeds = range(3 * args.seed, 3 * args.seed + 3) if args.kind == "air" else [args.seed]
    short = []
    for row in rows:
        takes, failure = [], ""
        for seed in seeds:
            path, rate = signal_file(args.kind, row, seed, args.mpx_only and args.kind == "rds", args.logs)
            command = args.command.replace("{file}", shlex.quote(str(path))).replace("{rate}", str(rate))
            run = subprocess.run(command, shell=True, capture_output=True, text=True, check=False)
            takes.append((Path(f"{path}.truth").read_text(), run.stdout))
            if run.returncode not in (0, 2):
                failure = f"  exit {run.returncode}: {run.stderr.strip()[-80:]}"
        text, holds = judge(args.kind, row, takes)
        holds = holds and not failure
        short += [] if holds else [row.name]
        print(f"{row.name:19} {text}{failure}{'' if holds else '  SHORT'}", flush=True)
    print(f"{len(rows) - len(short)} of {len(rows)} rows hold" + (f"; short: {', '.join(short)}" if short else ""))
    return bool(short)


if __name__ == "__main__":
    sys.exit(main())
