# shellcheck shell=bash
# The Viterbi decoder beside the system's libfec (libfec-dev), on the same soft symbols.

k7=(--params 6 109 79)

# noisy EBN0_DB: the symbols of $WORK/message after white noise, in $WORK/noisy.
noisy() {
    "$BIPHASE" conv encode "${k7[@]}" -o soft "$WORK/message" | python3 -c '
import sys, numpy as np
sent = np.frombuffer(sys.stdin.buffer.read(), np.uint8) / np.float32(127.5) - 1
noise = np.random.default_rng(2).standard_normal(sent.size, np.float32) * 10 ** (-float(sys.argv[1]) / 20)
sys.stdout.buffer.write((128 + 32 * (sent + noise)).clip(0, 255).astype(np.uint8))' "$1" >"$WORK/noisy"
}

# The share of bits on standard input that differ from $WORK/message.
bit_error_rate() {
    python3 -c '
import sys, numpy as np
wrong = np.frombuffer(sys.stdin.buffer.read(), np.uint8) ^ np.fromfile(sys.argv[1], np.uint8)
print(f"{np.unpackbits(wrong).mean():.3e}")' "$WORK/message"
}

seeded_message() {
    python3 -c 'import random, sys; sys.stdout.buffer.write(random.Random(1).randbytes(int(sys.argv[1])))' \
        "$1" >"$WORK/message"
}

if cc -O2 tests/libfec/viterbi27.c -lfec -lm -o "$WORK/viterbi27" 2>/dev/null; then
    seeded_message 2000000
    ours="'$BIPHASE' conv decode ${k7[*]} -i soft '$WORK/noisy'"
    peer="'$WORK/viterbi27' '$WORK/noisy'"
    for ebn0 in 1 2 3 4; do
        noisy "$ebn0"
        echo "bit error rate at $ebn0 dB:" \
            "biphase $(eval "$ours" | bit_error_rate)  peer $(eval "$peer" | bit_error_rate)"
    done
    compare "Viterbi, constraint length 7, 16 Mbit" "$ours" "$peer"
    compare "the same with baseline SIMD" "BIPHASE_SIMD=baseline $ours" "$peer"
else
    echo "skipped: the comparison needs a C compiler and libfec"
fi

for megabytes in 1 100; do
    seeded_message $((megabytes * 1000000))
    "$BIPHASE" conv encode "${k7[@]}" -o packed "$WORK/message" "$WORK/packed"
    peak=$(peak_megabytes "$BIPHASE" conv decode "${k7[@]}" -i packed "$WORK/packed" "$WORK/decoded")
    cmp "$WORK/message" "$WORK/decoded"
    echo "decoding $megabytes MB: $peak MB of memory"
done
rm -f "$WORK"/{message,noisy,packed,decoded}
