#!/usr/bin/env python3
"""Right and false names, texts and frequency lists from damaged logs, for several decoders.

The truth comes from off-air hex logs with no errors: no block is missing, and blocks A and B are
steady. Blocks C and D, which hold the values, play no part in that choice. They are read literally,
with no vote and no filter: whatever came whole in one pass was sent. Seeded losses and wrong blocks
are then added, and each decoder's distinct values are held against the truth.

    scripts/truth.py LOGS 'biphase=biphase decode -i hex' 'redsea=redsea -h'

Each decoder reads hex lines on its standard input, and writes JSON lines with redsea's keys.
"""

import argparse
import json
import random
import re
import shlex
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from pathlib import Path

Group = list[int | None]
Words = tuple[int, ...]
# A value as it is compared: the PI, the kind, and the text or the sorted frequencies.
Value = tuple[int, str, str]

KINDS = ("names", "texts", "lists")
LINE = re.compile(r"\s*" + r"\s+".join([r"([0-9A-Fa-f]{4}|----)"] * 4))
# A log shorter than this (about 20 s) says too little of what the station sends.
MIN_GROUPS = 230
# TP and PTY that hold for fewer groups than this were a wrong block.
MIN_PTY_RUN = 10
END_MARK = 0x0D
# The characters that ASCII and the RDS set share. Decoders spell the others differently.
PLAIN = {chr(code) for code in range(0x20, 0x7E)} - set("$^`")


@dataclass(frozen=True)
class Channel:
    """What is done to a log."""

    name: str
    # The shares of blocks that are lost, and that are wrong.
    lost: float
    wrong: float
    # The mean length, in groups, of a fade and of the time between two. 0 for none.
    fade: int = 0
    # In a fade, the next log is heard in place of nothing.
    has_rival: bool = False


CHANNELS = (
    Channel("undamaged", 0, 0),
    Channel("10% lost, 0.2% wrong", 0.1, 0.002),
    Channel("30% lost, 1% wrong", 0.3, 0.01),
    Channel("50% lost, 3% wrong", 0.5, 0.03),
    Channel("fades of 2 s", 0.1, 0.005, fade=23),
    Channel("two stations in turn", 0.1, 0.005, fade=12, has_rival=True),
)


@dataclass
class Log:
    """A log with no errors, and what it says."""

    path: Path
    groups: list[Words]
    sent: set[Value] = field(default_factory=set)
    # Texts with no end mark that came once: the log cannot tell whether they were whole.
    unknown: set[Value] = field(default_factory=set)


def spell_bytes(data: bytes) -> str:
    """Text as it is compared: `?` for a letter outside ASCII, and a space for a control code."""
    blank = [" " if byte < 0x20 or byte in (0x7F, 0xFF) else chr(byte) for byte in data]
    return "".join(letter if letter in PLAIN else "?" for letter in blank).rstrip()


def spell_text(text: str) -> str:
    """The same for a decoder's output."""
    blank = [" " if letter < " " or letter in "\x7f\xad" else letter for letter in text]
    return "".join(letter if letter in PLAIN else "?" for letter in blank).rstrip()


def spell_list(khz: list[int]) -> str:
    """The frequencies of a list, whichever method it uses."""
    return " ".join(str(frequency) for frequency in sorted(set(khz)))


def passes(segments: list[tuple[int, int, bytes]]) -> Iterator[bytes]:
    """Joins each run of (flag, address, bytes) that counts up from address 0 under one flag."""
    run: list[bytes] = []
    run_flag = 0
    for (flag, address, data), _ in groupby(segments):
        if run and (flag != run_flag or address != len(run)):
            yield b"".join(run)
            run = []
        if address == len(run):
            run.append(data)
            run_flag = flag
    if run:
        yield b"".join(run)


def data_of(*words: int) -> bytes:
    """The bytes of some blocks."""
    return b"".join(word.to_bytes(2, "big") for word in words)


def sent_names(groups: list[Words]) -> set[str]:
    """Every name whose four segments came in a row."""
    segments = [(0, b & 3, data_of(d)) for _, b, _, d in groups if b >> 12 == 0]
    return {spell_bytes(name) for name in passes(segments) if len(name) == 8}


def sent_texts(groups: list[Words]) -> tuple[set[str], set[str]]:
    """The texts that came whole, and those of which the log cannot tell."""
    whole: set[str] = set()
    unmarked: Counter[str] = Counter()
    for version, size in ((0, 64), (1, 32)):
        segments = [
            (b >> 4 & 1, b & 15, data_of(d) if version else data_of(c, d))
            for _, b, c, d in groups
            if b >> 11 == 4 + version
        ]
        for text in passes(segments):
            if END_MARK in text or len(text) == size:
                whole.add(spell_bytes(text.split(bytes([END_MARK]))[0]))
            else:
                unmarked[spell_bytes(text)] += 1
    every = whole | set(unmarked)
    uncut = {
        text for text in unmarked if not any(it != text and it.startswith(text) for it in every)
    }
    return whole | {text for text in uncut if unmarked[text] > 1}, uncut


def sent_lists(groups: list[Words]) -> set[str]:
    """Every list in which as many frequencies followed as its count announced."""
    lists: set[str] = set()
    khz: list[int] = []
    count = 0
    is_lf_mf = False
    # Some stations send each group twice.
    blocks = [c for (_, c), _ in groupby((b, c) for _, b, c, _ in groups if b >> 11 == 0)]
    for code in data_of(*blocks):
        if is_lf_mf and 1 <= code <= 135:
            khz.append(9 * code + (144 if code <= 15 else 387))
        elif 1 <= code <= 204:
            khz.append(87_500 + 100 * code)
        elif 224 <= code <= 249:
            count = code - 224
            khz = []
        is_lf_mf = code == 250
        if len(khz) == count > 0:
            lists.add(spell_list(khz))
    return lists


def shows_errors(groups: list[Words]) -> bool:
    """Some recorders mark no errors. Noise hits all blocks alike, so A and B give those logs away."""
    if len({a for a, *_ in groups}) > 1:
        return True
    runs = [len(list(run)) for _, run in groupby(b >> 5 & 0x3F for _, b, _, _ in groups)]
    if any(length < MIN_PTY_RUN for length in runs[1:-1]):
        return True
    addresses = [b & 3 for _, b, _, _ in groups if b >> 12 == 0]
    # A station may repeat a segment, or start again at any time.
    return any(now not in (0, last, last + 1) for last, now in pairwise(addresses))


def read_log(path: Path) -> Log | None:
    """The log in a file, if it is long enough and has no errors."""
    lines = path.read_text(encoding="latin-1").splitlines()
    blocks = [match.groups() for match in map(LINE.match, lines) if match]
    if len(blocks) < MIN_GROUPS or any("----" in group for group in blocks):
        return None
    groups = [tuple(int(block, 16) for block in group) for group in blocks]
    if shows_errors(groups):
        return None
    pi = groups[0][0]
    texts, unknown = sent_texts(groups)
    log = Log(path, groups)
    for kind, values in zip(KINDS, (sent_names(groups), texts, sent_lists(groups)), strict=True):
        log.sent |= {(pi, kind, value) for value in values if value}
    log.unknown = {(pi, "texts", text) for text in unknown} - log.sent
    return log


def damage_block(word: int, channel: Channel, chance: random.Random) -> int | None:
    """A wrong block is any word, or the right one with a short burst, as false repairs give."""
    draw = chance.random()
    if draw < channel.lost:
        return None
    if draw >= channel.lost + channel.wrong:
        return word
    if chance.random() < 0.5:
        return word ^ chance.randrange(1, 1 << 16)
    return word ^ chance.randrange(1, 32) << chance.randrange(12)


def damage(log: Log, rival: Log, channel: Channel, chance: random.Random) -> list[Group]:
    """The log as a receiver would have written it."""
    damaged: list[Group] = []
    is_fading = False
    for index, group in enumerate(log.groups):
        if channel.fade and chance.random() < 1 / channel.fade:
            is_fading = not is_fading
        if is_fading and not channel.has_rival:
            damaged.append([None] * 4)
        else:
            heard = rival.groups[index % len(rival.groups)] if is_fading else group
            damaged.append([damage_block(word, channel, chance) for word in heard])
    return damaged


def hex_lines(groups: list[Group]) -> str:
    """The groups as a hex log."""
    return "".join(
        " ".join("----" if word is None else f"{word:04X}" for word in group) + "\n"
        for group in groups
    )


def reported(command: str, lines: str) -> set[Value]:
    """The distinct values that a decoder gives. One with no PI is taken as the last station's."""
    run = subprocess.run(
        shlex.split(command), input=lines.encode(), capture_output=True, check=False
    )
    # biphase exits with 2 if it found nothing.
    if run.returncode < 0:
        print(f"{command} crashed on one log; what it had printed counts", file=sys.stderr)
    elif run.returncode not in (0, 2):
        sys.exit(f"{command} failed: {run.stderr.decode(errors='replace')}")
    values: set[Value] = set()
    pi = 0
    # What follows the last line feed is empty, or was cut by a crash.
    for line in run.stdout.decode(errors="replace").split("\n")[:-1]:
        if '"ps"' not in line and '"radiotext"' not in line and '"alt_frequencies_' not in line:
            continue
        keys = json.loads(line)
        pi = int(keys["pi"], 16) if "pi" in keys else pi
        paired = keys.get("alt_frequencies_b", {})
        khz = keys.get("alt_frequencies_a", []) + paired.get("same_programme", [])
        khz += paired.get("regional_variants", []) + ([paired["tuned_frequency"]] if paired else [])
        found = (
            spell_text(keys.get("ps", "")),
            spell_text(keys.get("radiotext", "")),
            spell_list(khz),
        )
        values |= {(pi, kind, value) for kind, value in zip(KINDS, found, strict=True) if value}
    return values


def measure(logs: list[Log], channel: Channel, arguments: argparse.Namespace) -> None:
    """Prints one row for each kind of value."""
    counts: Counter[tuple[str, ...]] = Counter()
    for log, rival in zip(logs, logs[1:] + logs[:1], strict=True):
        chance = random.Random(f"{arguments.seed} {channel.name} {log.path.name}")
        lines = hex_lines(damage(log, rival, channel, chance))
        heard = [log, rival] if channel.has_rival else [log]
        codes = {it.groups[0][0] for it in heard}
        true = {value for it in heard for value in it.sent | it.unknown}
        true_under_any_pi = {value[1:] for value in true}
        counts.update(("sent", kind) for _, kind, _ in log.sent)
        for name, command in arguments.decoders:
            values = reported(command, lines)
            # A true value under a wrong PI is the PI's fault, and counts as neither.
            false = {
                it for it in values - true if it[0] in codes or it[1:] not in true_under_any_pi
            }
            counts.update((name, kind, "right") for _, kind, _ in values & log.sent)
            counts.update((name, kind, "false") for _, kind, _ in false)
            if arguments.verbose:
                for verdict, these in (("false", false), ("missed", log.sent - values)):
                    for _, kind, value in sorted(these):
                        print(
                            f"{channel.name}: {name}: {verdict} {kind}: {log.path.name}: {value!r}"
                        )
    for kind in KINDS:
        cells = [
            f"{counts[name, kind, 'right']:14} {counts[name, kind, 'false']:6}"
            for name, _ in arguments.decoders
        ]
        print(f"{channel.name:22} {kind} {counts['sent', kind]:6}", *cells, flush=True)


def decoder(argument: str) -> tuple[str, str]:
    """Splits NAME=COMMAND."""
    name, command = argument.split("=", 1)
    return name, command


def main() -> None:
    """Finds the logs, and measures each channel."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument(
        "logs", type=Path, help="a folder with .spy, .rds or .hex logs, at any depth"
    )
    parser.add_argument("decoders", type=decoder, nargs="+", metavar="NAME=COMMAND")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--verbose", action="store_true", help="list each false and missed value")
    arguments = parser.parse_args()

    paths = sorted(
        path for path in arguments.logs.rglob("*") if path.suffix in (".spy", ".rds", ".hex")
    )
    logs = [log for log in map(read_log, paths) if log]
    if not logs:
        sys.exit(
            f"{arguments.logs}: of {len(paths)} logs, none has {MIN_GROUPS} groups and no errors"
        )
    print(f"{len(logs)} of {len(paths)} logs have no errors. Distinct values of each log, summed:")
    print(
        f"{'':28} {'sent':>6}",
        *(f"{name + ' right':>14} {'false':>6}" for name, _ in arguments.decoders),
    )
    for channel in CHANNELS:
        measure(logs, channel, arguments)


if __name__ == "__main__":
    main()
