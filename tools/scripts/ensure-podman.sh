#!/bin/sh
# Installs what `npm run test:containers` needs, on Debian and Ubuntu.
set -eu
missing=
command -v podman >/dev/null || missing="$missing podman"
command -v runc >/dev/null || missing="$missing runc"
# The test images have no C library, so BusyBox must be the static one.
if ! command -v busybox >/dev/null || ldd "$(command -v busybox)" >/dev/null 2>&1; then missing="$missing busybox-static"; fi
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null; then
  echo "The container tests need:$missing" >&2
  exit 1
fi
sudo=
[ "$(id -u)" = 0 ] || sudo='sudo -n'
$sudo apt-get update -qq
# shellcheck disable=SC2086
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $missing
