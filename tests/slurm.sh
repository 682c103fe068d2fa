#!/usr/bin/env bash
# Renders on the Slurm cluster at hand, kills one task, runs the job again, and requeues that task.
# Usage: slurm.sh LANCER
set -euo pipefail
lancer=$(realpath "$1")
scene=$(realpath "$(dirname "$0")/../scenes/whitted.json")
top=$(mktemp -d -p "${LANCER_SHARED_FOLDER:-/tmp}")
trap 'rm -rf "$top"' EXIT
awkward="it's 100%j \"\$(touch oops)\""
mkdir "$top/$awkward"
cd "$top/$awkward"
cp "$scene" "$awkward.json"
options=("$awkward.json" --size 320x240 --samples 512)
submit=("$lancer" submit "${options[@]}" -o "$awkward.ppm" --shards 3)
parts="$awkward.ppm.parts"

"${submit[@]}" --dry-run | grep -F -- "--array=1-3" >/dev/null
[ ! -e "$parts" ]

too_many=$(scontrol show config | sed -n 's/^MaxArraySize *= *//p')
if [ "$too_many" -le 100000 ]; then
  ("$lancer" submit "${options[@]}" -o many.ppm --shards "$too_many" 2>&1 || true) | grep -F MaxArraySize
fi

checkpoint_size() {
  stat -c %s "$parts/2-of-3.exr.checkpoint" 2>/dev/null || echo 0
}

# Returns when the second task has added a tile to its checkpoint.
await_work() {
  local before
  before=$(checkpoint_size)
  for _ in $(seq 3000); do
    [ "$(checkpoint_size)" -gt $((before + 10000)) ] && return
    sleep 0.01
  done
  return 1
}

array=$("${submit[@]}" -- --time=5 | sed -n 1p)
await_work
scancel "${array}_2"
if "${submit[@]}" --wait 2>waited.txt; then
  echo "the job should have failed" >&2
  exit 1
fi
grep -F "did not finish: 2;" waited.txt
grep -F "2/3 is missing" "$parts/merge.log"

touch before
array=$("${submit[@]}" 2>submitted.txt | sed -n 1p)
grep -F "Submitted 1 shard " submitted.txt
await_work
scontrol requeue "${array}_2"
# Slurm holds a requeued task back for two minutes, unless it is told otherwise.
until [ "$(squeue --noheader --jobs "${array}_2" --format %T)" = PENDING ]; do sleep 0.1; done
scontrol update JobId="${array}_2" StartTime=now+3
"${submit[@]}" --wait
[ "$(grep -c "^Stopped" "$parts/2-of-3.log")" = 2 ]
grep -F "was done already" "$parts/2-of-3.log"
[ before -nt "$parts/1-of-3.exr" ]
[ before -nt "$parts/3-of-3.exr" ]
"$lancer" render "${options[@]}" -o whole.ppm
cmp whole.ppm "$awkward.ppm"
[ -z "$(find "$top" -name oops)" ]
echo "1 passed, 0 failed"
