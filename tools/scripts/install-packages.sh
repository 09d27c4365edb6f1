#!/bin/sh
# Installs the named system packages, if any, on Debian and Ubuntu.
set -eu
[ $# -gt 0 ] || exit 0

if ! command -v apt-get >/dev/null; then
  echo "These tests need: $*" >&2
  exit 1
fi
sudo=
[ "$(id -u)" = 0 ] || sudo='sudo -n'
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@"
