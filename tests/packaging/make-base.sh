#!/bin/bash
# Makes a podman image of a minimal Debian 12 from this machine's own apt sources and settings, so
# that the tests need no registry.
#
#     tests/packaging/make-base.sh IMAGE
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# shellcheck disable=SC2016 # These are apt's variables.
apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' 'Origin: Debian' \
    'Created-By: Packages' | grep ' bookworm' | sort -u >"$work/sources.list"
apt-config dump | grep -E '^Acquire::(https?::|Check-)' >"$work/apt.conf" || true

mmdebstrap --quiet --variant=apt --aptopt="$work/apt.conf" bookworm "$work/root.tar" \
    "$work/sources.list"
podman import --quiet --change 'ENV PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin' \
    "$work/root.tar" "$1"
