# shellcheck shell=bash
# The RDS receiver's speed and memory. REDSEA names the peer.

signal() {
    python3 "$TOOLS/rds_signal.py" "$WORK/$1" --traffic station "${@:2}"
}

signal strong.wav --ebn0 30 --seconds 120
signal weak.wav --ebn0 2 --seconds 120 --rate 192000
signal short.wav --ebn0 30 --seconds 20
signal radio.cu8 --cnr 25 --seconds 20 --rate 2400000 --offset 250000

if have_peer REDSEA; then
    for simd in widest baseline; do
        decode="BIPHASE_SIMD=$simd '$BIPHASE' decode"
        compare "120 s of strong MPX at 171 kHz, $simd SIMD" \
            "$decode '$WORK/strong.wav'" "'$REDSEA' -f '$WORK/strong.wav'"
        compare "120 s of 2 dB MPX at 192 kHz, $simd SIMD" \
            "$decode '$WORK/weak.wav'" "'$REDSEA' -f '$WORK/weak.wav'"
        compare "20 s of cu8 at 2.4M (peer: MPX), $simd SIMD" \
            "$decode '$WORK/radio.cu8' -r 2.4M --offset 250k" "'$REDSEA' -f '$WORK/short.wav'"
    done
    echo "the peer on 120 s: $(peak_megabytes "$REDSEA" -f "$WORK/strong.wav") MB of memory"
fi

for seconds in 60 3600; do
    peak=$("$BIPHASE" encode - --pi 6204 -r 171k --seconds $seconds | peak_megabytes "$BIPHASE" decode)
    echo "decoding $seconds s: $peak MB of memory"
done
groups=$({ head -c $((3600 * 2 * 171000)) /dev/urandom | "$BIPHASE" decode -i mpx -r 171k -x 2>/dev/null ||
    (($? == 2)); } | wc -l)
echo "an hour of noise: $groups lines"
