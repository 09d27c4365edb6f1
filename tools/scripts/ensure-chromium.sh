#!/bin/sh
# Installs what `npm run test:browser` needs, on Debian.
set -eu
[ -z "${PAWL_CHROMIUM:-}" ] || exit 0
for name in chromium chromium-browser google-chrome; do
  ! command -v "$name" >/dev/null || exit 0
done

if ! command -v apt-get >/dev/null; then
  echo "The browser tests need Chromium on PATH, or its path in PAWL_CHROMIUM." >&2
  exit 1
fi
sudo=
[ "$(id -u)" = 0 ] || sudo='sudo -n'
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium
