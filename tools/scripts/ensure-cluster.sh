#!/usr/bin/env bash
# Installs what the tests of the cluster need and this machine lacks. It knows Debian and Ubuntu.
set -euo pipefail

has() { command -v "$1" >/dev/null; }
missing=()
has java || missing+=(default-jre-headless)
has mvn || missing+=(maven)
has initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || missing+=(postgresql)
has kubectl || missing+=(kubernetes-client)
has docker-compose || docker compose version >/dev/null 2>&1 || missing+=(docker-compose)
exec "$(dirname "$0")/install-packages.sh" "${missing[@]}"
