#!/usr/bin/env bash
# Runs the tests that need a browser. Arguments go to vitest.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ -z "${CHROMIUM:-}" ] && ! command -v chromium chromium-browser google-chrome >/dev/null; then
  if ! command -v apt-get >/dev/null; then
    echo "These tests need Chromium. Install it, and put it on the PATH or set CHROMIUM to its path." >&2
    exit 2
  fi
  elevate=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" = 0 ] || elevate=(sudo "${elevate[@]}")
  echo "Installing Chromium." >&2
  "${elevate[@]}" apt-get update -qq
  "${elevate[@]}" apt-get install -qq -y --no-install-recommends chromium >/dev/null
fi

npx vitest run --mode browser "$@"
