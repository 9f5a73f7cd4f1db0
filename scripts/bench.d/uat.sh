# shellcheck shell=bash
# The UAT receiver: sensitivity, false messages, speed and memory. DUMP978_FA names the peer.

uat="'$BIPHASE' uat decode '$WORK/uat.cs16'"

uat_signal() {
    python3 "$TOOLS/uat_signal.py" make "$WORK/uat.cs16" "$@"
}

# What a command delivers of the last signal.
uat_score() {
    eval "$1" 2>/dev/null | python3 "$TOOLS/uat_signal.py" score "$WORK/uat.cs16.truth"
}

# real_time LABEL COMMAND: the length of the last signal over the CPU time of the command.
real_time() {
    awk -v label="$1" -v cpu="$(cpu_seconds "$2")" -v bytes="$(wc -c <"$WORK/uat.cs16")" 'BEGIN {
        printf "%-52s %6.1f times real time, ", label, bytes / 4 / 2083334 / cpu }'
    uat_score "$2"
}

# no_message LABEL PYTHON: decodes the values that the code passes to send(), which hold nothing.
no_message() {
    PYTHONPATH=$TOOLS python3 -c '
import sys, numpy as np, uat_signal
rng = np.random.default_rng(1)
def send(values):
    noise = rng.standard_normal(values.size, np.float32)
    sys.stdout.buffer.write((1000 * (values + noise)).astype("<i2"))
'"$2" | { "$BIPHASE" uat decode -x --ff --fa 2>/dev/null || (($? == 2)); } |
        awk -v label="$1" '{ /^#/ ? failed++ : wrong++ } END {
            printf "%s: %d false messages, %d bursts found and rejected\n", label, wrong, failed }'
}

python3 "$TOOLS/scoreboard.py" uat "'$BIPHASE' uat decode {file}" || true

no_message "ten minutes of noise" '
for second in range(600):
    send(np.zeros(2 * 2083334, np.float32))'
no_message "10000 sync words before random bits, at 2 to 20 dB" '
args = uat_signal.parser().parse_args(["make", "unused", "--ebn0", "0"])
for n in range(10000):
    sign, count = ("+", 4416) if n % 10 == 0 else ("-", 384)
    bits = np.append(uat_signal.SYNC[sign] >> np.arange(35, -1, -1) & 1, rng.integers(0, 2, count))
    iq = uat_signal.burst(bits, args, rng) * 10 ** (rng.uniform(2, 20) / 20)
    send(np.pad(iq, 200).astype(np.complex64).view(np.float32))'

for ebn0 in 1 2 4; do
    uat_signal --ebn0 "$ebn0" --gap 40 --count 600
    real_time "bursts back to back at $ebn0 dB" "$uat || true"
    real_time "the same with baseline SIMD" "BIPHASE_SIMD=baseline $uat || true"
done

uat_signal --ebn0 12 --gap 60000
real_time "sparse bursts at 12 dB" "$uat"
if have_peer DUMP978_FA; then
    peer="'$DUMP978_FA' --format CS16H --raw-stdout --file '$WORK/uat.cs16'"
    real_time "the peer on the same" "$peer"
    compare "sparse bursts at 12 dB" "$uat" "$peer"
    compare "the same with baseline SIMD" "BIPHASE_SIMD=baseline $uat" "$peer"
fi

for copies in 1 40; do
    peak=$(for ((n = 0; n < copies; n++)); do cat "$WORK/uat.cs16"; done |
        peak_megabytes "$BIPHASE" uat decode)
    echo "decoding that signal $copies times over: $peak MB of memory"
done

if [[ ! -f ${UAT_MESSAGES:-} ]]; then
    echo "skipped: set UAT_MESSAGES to dump978's sample-data.txt.gz"
elif have_peer DUMP978_FA; then
    gzip -dc "$UAT_MESSAGES" >"$WORK/uat.cs16.truth"
    "$BIPHASE" uat encode "$WORK/uat.cs16" --messages "$WORK/uat.cs16.truth"
    echo "the peer on the output of uat encode: $(uat_score "$peer")"
fi
rm -f "$WORK"/uat.cs16{,.truth}
