#!/bin/sh
# Installs what `npm run test:containers` needs, on Debian and Ubuntu.
set -eu
missing=
command -v podman >/dev/null || missing="$missing podman"
command -v runc >/dev/null || missing="$missing runc"
command -v git-lfs >/dev/null || missing="$missing git-lfs"
# The test images have no C library, so BusyBox must be the static one.
if ! command -v busybox >/dev/null || ldd "$(command -v busybox)" >/dev/null 2>&1; then missing="$missing busybox-static"; fi
# shellcheck disable=SC2086
exec "$(dirname "$0")/install-packages.sh" $missing
