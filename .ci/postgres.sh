#!/usr/bin/env bash
# Runs the tests that need PostgreSQL, on a throwaway cluster. Arguments go to vitest.
set -euo pipefail
cd "$(dirname "$0")/.."

find_bin() {
  local initdb
  initdb=$(command -v initdb || printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -n 1)
  [ -x "$initdb" ] && dirname "$(realpath "$initdb")"
}

if ! bin=$(find_bin); then
  if ! command -v apt-get >/dev/null; then
    echo "These tests need PostgreSQL. Install it, and put initdb on the PATH." >&2
    exit 2
  fi
  elevate=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" = 0 ] || elevate=(sudo "${elevate[@]}")
  echo "Installing PostgreSQL." >&2
  "${elevate[@]}" apt-get update -qq
  "${elevate[@]}" apt-get install -qq -y --no-install-recommends postgresql >/dev/null
  bin=$(find_bin)
fi

cluster=$(mktemp -d /tmp/rolesmith-postgres.XXXXXX)

# PostgreSQL refuses to run as root.
as_owner() {
  if [ "$(id -u)" = 0 ]; then (cd "$cluster" && runuser -u postgres -- "$@"); else "$@"; fi
}

stop() {
  [ ! -f "$cluster/data/postmaster.pid" ] || as_owner "$bin/pg_ctl" stop -s -D "$cluster/data" -m immediate
  rm -rf "$cluster"
}
trap stop EXIT

password=$(node -p 'crypto.randomUUID()')
port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(`${s.address().port}`); s.close(); })')
echo "$password" >"$cluster/password"
[ "$(id -u)" != 0 ] || chown -R postgres "$cluster"

as_owner "$bin/initdb" -D "$cluster/data" -U rolesmith --pwfile "$cluster/password" -A scram-sha-256 \
  -E UTF8 --no-locale --no-sync >/dev/null
as_owner "$bin/pg_ctl" start -s -w -D "$cluster/data" -l "$cluster/log" \
  -o "-p $port -c listen_addresses=127.0.0.1 -c unix_socket_directories=''" || { cat "$cluster/log" >&2; exit 2; }

export ROLESMITH_TEST_POSTGRES="postgres://rolesmith:$password@127.0.0.1:$port/postgres"
export ROLESMITH_TEST_POSTGRES_BIN="$bin"
npx vitest run --mode postgres "$@"
