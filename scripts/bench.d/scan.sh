# shellcheck shell=bash
# The whole band at once. REDSEA names the peer. Making the signal takes minutes and about 3 GB.

python3 "$TOOLS/band_signal.py" "$WORK/band.cs16" --rate 20400000 --seconds 3
scan=("$BIPHASE" scan -i cs16 -r 20.4M -o csv)

"${scan[@]}" "$WORK/band.cs16" 2>/dev/null | awk -F, 'NR > 1 { print $1 "\t" substr($3, 3) "\t" $4 }' >"$WORK/found"
right=$(cut -f 1,2,4 "$WORK/band.cs16.truth" | grep -cFx -f "$WORK/found")
echo "$right of $(wc -l <"$WORK/band.cs16.truth") stations right, in $(wc -l <"$WORK/found") lines"

if have_peer REDSEA; then
    python3 "$TOOLS/rds_signal.py" "$WORK/one.wav" --traffic station --ebn0 15 --seconds 2.7
    compare "3 s of 101 stations (peer: 101 times 3 s of MPX)" "${scan[*]@Q} '$WORK/band.cs16'" \
        "for n in {1..101}; do '$REDSEA' -f '$WORK/one.wav'; done"
fi
for copies in 1 10; do
    for ((n = 0; n < copies; n++)); do cat "$WORK/band.cs16"; done |
        command time -o "$WORK/time" -f '%e s on the clock, %U s user, %S s system, %M kB' "${scan[@]}" - >/dev/null 2>&1
    echo "$((3 * copies)) s through a pipe: $(<"$WORK/time")"
done
rm "$WORK/band.cs16"

# One station with the page open and its sound on. A recording plays in real time for the page.
python3 "$TOOLS/band_signal.py" "$WORK/part.cu8" --seconds 3
for ((n = 0; n < 10; n++)); do cat "$WORK/part.cu8"; done >"$WORK/long.cu8"
page=127.0.0.1:${PORT:-47373}
for topic in events sound; do
    curl --silent --noproxy '*' --retry 10 --retry-delay 1 --retry-connrefused -o /dev/null "http://$page/api/$topic" &
done
command time -o "$WORK/time" -f '%U %S' "$BIPHASE" decode "$WORK/long.cu8" -r 2.4M --offset 200k --web "$page" >/dev/null 2>&1
wait
awk '{ printf "one station at 2.4 MS/s, with the page and its sound: %.1f%% of a core\n", ($1 + $2) / 30 * 100 }' "$WORK/time"
rm "$WORK/long.cu8"
