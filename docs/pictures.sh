#!/usr/bin/env bash
# Regenerates the manual's pictures: the diagrams, those that its commands write into docs/images,
# and those of the lessons.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo run --release --example diagrams
cargo build --release
PATH="${CARGO_TARGET_DIR:-$PWD/target}/release:$PATH"
# The exit code 3 is that of `grade`, which is shown a wrong picture on purpose.
grep -rh --include='*.md' '^lancer .* docs/images/' docs | sort -u | while read -r command; do
  bash -c "$command" >/dev/null || [ $? = 3 ]
done

# The lessons' commands run in an empty folder, as a student's do. What the lessons show is kept.
course=$(mktemp -d)
trap 'rm -r "$course"' EXIT
lancer course "$course"
sed -n 's/^\(\$ \)\{0,1\}\(lancer .* -o .*\)/\2/p' docs/lessons/*.md | (cd "$course" && bash -e >/dev/null)
grep -oh 'images/lessons/[^)]*' docs/lessons/*.md | while read -r picture; do
  cp "$course/$(basename "$picture")" "docs/$picture"
done
