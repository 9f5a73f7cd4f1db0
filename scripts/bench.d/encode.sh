# shellcheck shell=bash
# The transmitter's speed and memory. RDS_WAV names rds_wav of PiFmRds, and REDSEA a peer to read us.

python3 - "$WORK/noise.wav" <<'END'
import sys, wave, numpy as np
with wave.open(sys.argv[1], "wb") as file:
    file.setparams((2, 2, 44100, 0, "NONE", ""))
    file.writeframes(np.random.default_rng(1).integers(-32767, 32768, 2 * 20 * 44100).astype("<i2").tobytes())
END
encode=("$BIPHASE" encode --pi 6204 --ps BENCH --rt "Full-scale noise" --audio "$WORK/noise.wav")

# The peer always makes 20 s at 228 kHz.
if have_peer RDS_WAV; then
    compare "20 s of stereo MPX at 228 kHz" "${encode[*]@Q} '$WORK/ours.wav' -r 228k --seconds 20" \
        "'$RDS_WAV' '$WORK/noise.wav' '$WORK/peer.wav' BENCH"
fi
for seconds in 20 2000; do
    echo "encoding $seconds s: $(peak_megabytes "${encode[@]}" /dev/null --loop --seconds $seconds) MB of memory"
done

if have_peer REDSEA; then
    for rate in 171k 192k 228k; do
        "${encode[@]}" "$WORK/ours.wav" -r $rate --seconds 20
        "$REDSEA" --no-fec -f "$WORK/ours.wav" -R | awk -v rate=$rate '
            /"raw_data":"[0-9A-F ]*"/ { whole++; next_lost += lost; lost = 0 }
            /----/ && whole { lost++ }
            /"ps":"BENCH   "/ { ps = "PS" } /"radiotext":"Full-scale noise"/ { rt = "RadioText" }
            END { printf "the peer at %s, without correction: %d of 228 groups, %d damaged in between; read: %s %s\n",
                rate, whole, next_lost, ps, rt }'
    done
fi
