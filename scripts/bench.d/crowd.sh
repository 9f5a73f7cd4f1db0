# shellcheck shell=bash
# What `scan` lists of eight crowded stations. RDS_LOGS names a folder of RDS Spy logs for them to send,
# and CROWD_SEEDS the scenes.

read -ra seeds <<<"${CROWD_SEEDS:-1 2 3 4}"
PYTHONPATH=$TOOLS python3 scripts/crowd.py "$BIPHASE" "${seeds[@]}"
