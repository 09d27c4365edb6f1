#!/bin/sh
# Installs what `npm run test:browser` needs, on Debian.
set -eu
[ -z "${PAWL_CHROMIUM:-}" ] || exit 0
for name in chromium chromium-browser google-chrome; do
  ! command -v "$name" >/dev/null || exit 0
done
exec "$(dirname "$0")/install-packages.sh" chromium
