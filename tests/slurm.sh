#!/usr/bin/env bash
# Renders on the Slurm cluster at hand, kills one task, and runs the job again: slurm.sh LANCER
set -euo pipefail
lancer=$(realpath "$1")
scene=$(realpath "$(dirname "$0")/../scenes/whitted.json")
top=$(mktemp -d -p "${LANCER_SHARED_FOLDER:-/tmp}")
trap 'rm -rf "$top"' EXIT
awkward="it's 100%j \"\$(touch oops)\""
mkdir "$top/$awkward"
cd "$top/$awkward"
cp "$scene" "$awkward.json"
options=("$awkward.json" --size 320x240 --samples 256)
submit=("$lancer" submit "${options[@]}" -o "$awkward.ppm" --shards 3)
parts="$awkward.ppm.parts"

"${submit[@]}" --dry-run | grep -F -- "--array=1-3" >/dev/null
[ ! -e "$parts" ]

array=$("${submit[@]}" -- --time=5 | sed -n 1p)
for _ in $(seq 3000); do
  [ -e "$parts/2-of-3.exr.checkpoint" ] && break
  sleep 0.02
done
scancel "${array}_2"
if "${submit[@]}" --wait 2>waited.txt; then
  echo "the job should have failed" >&2
  exit 1
fi
grep -F "did not finish: 2;" waited.txt
grep -F "2/3 is missing" "$parts/merge.log"

touch before
"${submit[@]}" --wait 2>&1 | grep -F "Submitted 1 shard "
[ before -nt "$parts/1-of-3.exr" ]
[ before -nt "$parts/3-of-3.exr" ]
"$lancer" render "${options[@]}" -o whole.ppm
cmp whole.ppm "$awkward.ppm"
[ -z "$(find "$top" -name oops)" ]
echo "1 passed, 0 failed"
