#!/usr/bin/env bash
# Renders on the Slurm cluster at hand, kills one task, runs the job again, and requeues that task.
# Then it checks that a job in the queue is submitted only once, but that a lost merge is replaced.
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

# Prints how many jobs of this name are in the queue, whatever their state.
jobs_named() {
  squeue --me --noheader --name "$1" --format %F | sort -u | wc -l
}

await_state() {
  for _ in $(seq 600); do
    [ "$(squeue --noheader --states all --jobs "$1" --format %T)" = "$2" ] && return
    sleep 0.1
  done
  return 1
}

name="once-$$"
once=("$lancer" submit "${options[@]}" --shards 1)
expect_nothing() {
  "$@" -- --job-name "$name" 2>&1 | grep -F "Nothing is submitted"
  [ "$(jobs_named "$name")" = 2 ]
}

if "${once[@]}" -o once.ppm -- --job-name "$name" --arr=1-3; then
  echo "the abbreviation of --array should have been refused" >&2
  exit 1
fi

# Of several commands that are given at the same moment, only one submits.
for attempt in 1 2 3; do
  "${once[@]}" -o once.ppm -- --job-name "$name" --begin=now+600 >"ids-$attempt.txt" &
done
wait
[ "$(jobs_named "$name")" = 2 ]
array=$(cat ids-?.txt | sed -n 1p)
merge=$(cat ids-?.txt | sed -n 2p)

mkdir below
ln -s . link
for output in ./once.ppm below/../once.ppm link/once.ppm "$PWD/once.ppm"; do
  expect_nothing "${once[@]}" -o "$output"
done
(cd below && expect_nothing "$lancer" submit "../${options[0]}" "${options[@]:1}" --shards 1 -o ../once.ppm)
("${once[@]}" -o ./once.ppm --seed 1 2>&1 || true) | grep -F "another render"
# The scripts of earlier releases have no line that identifies the job.
cp once.ppm.parts/render.sh identified.sh
grep -v "^# job " identified.sh >once.ppm.parts/render.sh
expect_nothing "${once[@]}" -o once.ppm
cp identified.sh once.ppm.parts/render.sh

scontrol update JobId="${array}_1" StartTime=now
await_state "${array}_1" RUNNING
scancel --full --signal STOP "${array}_1"
await_state "${array}_1" STOPPED
expect_nothing "${once[@]}" -o once.ppm
scancel --full --signal CONT "${array}_1"
scontrol requeuehold State=SpecialExit "${array}_1"
await_state "${array}_1" SPECIAL_EXIT
expect_nothing "${once[@]}" -o once.ppm

scancel "$merge"
merge=$("${once[@]}" -o once.ppm -- --job-name "$name" --hold)
squeue --noheader --jobs "$merge" --format %E | grep -F "afterany:$array"
expect_nothing "${once[@]}" -o once.ppm
scontrol release "${array}_1"
scontrol update JobId="${array}_1" StartTime=now+3
await_state "${array}_1" COMPLETED

# With all parts there, a merge that still waits is left alone, and a cancelled one is replaced.
"${once[@]}" -o once.ppm 2>&1 | grep -F "Nothing is submitted"
scancel "$merge"
"${once[@]}" -o once.ppm --wait
cmp whole.ppm once.ppm
echo "2 passed, 0 failed"
