#!/usr/bin/env bash
# Builds Poolfold. "native" makes .venv with the package and the test tools.
set -euo pipefail
cd "$(dirname "$0")"

native() {
  [ -x .venv/bin/python ] || python3 -m venv .venv
  if ! cmp -s tests/requirements.txt .venv/requirements.txt; then
    .venv/bin/pip install --quiet -r tests/requirements.txt
    cp tests/requirements.txt .venv/requirements.txt
  fi
  PATH="$PWD/.venv/bin:$PATH" .venv/bin/pip install --quiet --no-deps --no-build-isolation \
    --no-compile -C build-dir=build/native -e .
}

native
