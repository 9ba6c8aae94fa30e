#!/bin/bash
# Installs what is missing from the named groups of packages.txt, through sudo if it is not root.
#
#     deploy/install-packages.sh GROUP...
set -euo pipefail

list=$(dirname "$0")/packages.txt

fail() {
    echo "install-packages: $*" >&2
    exit 1
}

[ $# -gt 0 ] || fail "name one or more of the groups in $list"
wanted=()
for group in "$@"; do
    names=$(awk -v group="$group" '$1 == group { for (i = 2; i <= NF; i++) print $i }' "$list")
    [ -n "$names" ] || fail "$list has no group named '$group'"
    mapfile -t -O "${#wanted[@]}" wanted <<<"$names"
done

if ! command -v apt-get >/dev/null; then
    echo "install-packages: there is no apt here, so see to the likes of: ${wanted[*]}" >&2
    exit 0
fi

missing=()
for package in "${wanted[@]}"; do
    state=$(dpkg-query --show --showformat '${db:Status-Status} ' "$package" 2>/dev/null || true)
    [[ " $state" == *" installed "* ]] || missing+=("$package")
done
[ ${#missing[@]} -gt 0 ] || exit 0

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0)
if [ "$(id -u)" != 0 ]; then
    command -v sudo >/dev/null || fail "there is no sudo, so install as root: ${missing[*]}"
    apt=(sudo "${apt[@]}")
fi

echo "Installing ${missing[*]}"
# A dead third-party source fails the update, though Debian's own lists have come.
"${apt[@]}" update || echo "install-packages: going on with the package lists at hand" >&2
"${apt[@]}" install --no-install-recommends "${missing[@]}"
