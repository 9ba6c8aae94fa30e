#!/bin/bash
# Makes a minimal Debian, as a folder or a .tar file, from this machine's own apt sources and
# settings, so that the tests need no registry.
#
#     tests/packaging/make-root.sh bookworm|trixie TARGET
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

own=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
# shellcheck disable=SC2016 # These are apt's variables.
apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' 'Origin: Debian' \
    'Created-By: Packages' | sed -n "s/ $own/ $1/p" | sort -u >"$work/sources.list"
apt-config dump | grep -E '^Acquire::(https?::|Check-)' >"$work/apt.conf" || true

mmdebstrap --quiet --variant=apt --aptopt="$work/apt.conf" "$1" "$2" "$work/sources.list"
