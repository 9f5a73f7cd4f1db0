# shellcheck shell=bash
# MPX with 50 single-sample clicks a second, at 8 times its peak. REDSEA names the peer.

python3 "$TOOLS/rds_signal.py" "$WORK/clicks.wav" --ebn0 20 --seconds 30
python3 - "$WORK/clicks.wav" <<'END'
import sys, numpy as np
from scipy.io import wavfile
rate, mpx = wavfile.read(sys.argv[1])
mpx = (mpx / np.abs(mpx).max() / 8).astype(np.float32)
mpx[np.random.default_rng(1).integers(mpx.size, size=50 * mpx.size // rate)] = 1
wavfile.write(sys.argv[1], rate, mpx)
END

clicks_score() {
    echo "$1: $("${@:2}" "$WORK/clicks.wav" -x | python3 "$TOOLS/rds_score.py" "$WORK/clicks.wav.truth")"
}

clicks_score adaptive "$BIPHASE" decode
clicks_score plain "$BIPHASE" decode --front-end plain
if have_peer REDSEA; then
    clicks_score "the peer" "$REDSEA" -f
fi
