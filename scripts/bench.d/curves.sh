# shellcheck shell=bash
# Delivered and wrong groups against Eb/N0, drawn into docs/sensitivity.svg. REDSEA names the peer.

if have_peer REDSEA; then
    for traffic in random station; do
        for ebn0 in -4 -3 -2 -1 0 1 2 3 4 5 6 8; do
            python3 "$TOOLS/rds_signal.py" "$WORK/curve.wav" --traffic $traffic --ebn0=$ebn0 --seconds 60 --seed 20
            for decoder in biphase redsea; do
                command=("$BIPHASE" decode)
                [[ $decoder == biphase ]] || command=("$REDSEA" -f)
                { "${command[@]}" "$WORK/curve.wav" -x 2>/dev/null || (($? == 2)); } |
                    python3 "$TOOLS/rds_score.py" "$WORK/curve.wav.truth" |
                    awk -v row="$decoder $traffic $ebn0" '{ print row, $2 + 0, $5 + 0 }'
            done
        done
    done | tee "$WORK/curves"
    cargo run --quiet --example curves -- docs/sensitivity.svg <"$WORK/curves"
fi
