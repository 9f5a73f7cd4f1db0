# shellcheck shell=bash
# Right and false names, texts and lists from damaged logs. RDS_LOGS names a folder of off-air hex
# logs, and REDSEA the peer.

if [[ -d ${RDS_LOGS:-} ]]; then
    decoders=("biphase='$BIPHASE' decode -i hex -o json")
    if have_peer REDSEA; then
        decoders+=("redsea='$REDSEA' --input hex")
    fi
    python3 scripts/truth.py "$RDS_LOGS" "${decoders[@]}"
else
    echo "skipped: set RDS_LOGS to a folder of hex logs"
fi
