# shellcheck shell=bash
# The crowded band: what the adaptive front end delivers, and what share of a core it takes, beside
# the fixed one and beside redsea behind a plain FM demodulator. REDSEA names the peer. RDS_LOGS names
# a folder of RDS Spy logs for the stations to send, AIR_SEED the seed, and AIR_ROWS some of the rows.

PYTHONPATH=$TOOLS python3 - <<'PYTHON'
import os
import resource
import subprocess
from pathlib import Path

import air_signal
import numpy as np
import rds_score
import rds_signal
import scoreboard

SECONDS, RATE, MPX_RATE = 5, 1_200_000, 171_000
work, redsea = Path(os.environ["WORK"]), os.environ.get("REDSEA")
first_seed = 3 * int(os.environ.get("AIR_SEED", "1"))


def run(*command: str) -> tuple[str, float]:
    """Its output, and its CPU time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode not in (0, 2):
        raise SystemExit(f"failed: {' '.join(command)}\n{done.stderr}")
    return done.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def demodulated(path: Path) -> Path:
    values = np.fromfile(path, np.uint8) - 127.5 if path.suffix == ".cu8" else np.fromfile(path, "<i2")
    mpx = rds_signal.discriminate(values.astype(np.float32).view(np.complex64), RATE, 0)
    rds_signal.write_mpx(work / "air.wav", mpx, MPX_RATE)
    return work / "air.wav"


def cell(scores: list[rds_score.Score]) -> str:
    sent, right, wrong, _ = map(sum, zip(*scores))
    return f"{100 * right / max(sent, 1):5.1f}% /{wrong:4}"


print("Groups delivered / wrong lines, in three scenes of 5 s")
print(f"{'row':16}{'adaptive':>13}{'plain':>13}{'redsea':>13}   share of a core")
for row in scoreboard.AIR:
    if row.name not in os.environ.get("AIR_ROWS", row.name).split():
        continue
    adaptive, plain, peer, seconds = [], [], [], 0.0
    for seed in range(first_seed, first_seed + 3):
        path, _ = scoreboard.signal_file("air", row, seed, False, air_signal.LOGS)
        truth = Path(f"{path}.truth").read_text()
        decode = (os.environ["BIPHASE"], "decode", str(path), "-r", str(RATE), "-o", "hex")
        output, spent = run(*decode)
        seconds += spent
        adaptive.append(rds_score.score(truth, output))
        plain.append(rds_score.score(truth, run(*decode, "--front-end", "plain")[0]))
        if redsea:
            peer.append(rds_score.score(truth, run(redsea, "-f", str(demodulated(path)), "-x")[0]))
    peer_cell = cell(peer) if redsea else "no REDSEA"
    print(f"{row.name:16}{cell(adaptive):>13}{cell(plain):>13}{peer_cell:>13}   {seconds / (3 * SECONDS):.3f}", flush=True)
PYTHON
