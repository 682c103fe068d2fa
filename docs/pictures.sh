#!/usr/bin/env bash
# Regenerates the manual's pictures, by running each of its commands that writes into docs/images.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo build --release
PATH="${CARGO_TARGET_DIR:-$PWD/target}/release:$PATH"
grep -rh --include='*.md' '^lancer .* docs/images/' docs | sort -u | bash -e
