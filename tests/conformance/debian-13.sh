#!/bin/bash
# Builds the tree in a Debian 13 root, and runs the conformance lists there on that release's Mesa.
# It needs root. The root is made once and kept, in build-debian-13/ or where FARLIGHT_ROOT says.
#
#     tests/conformance/debian-13.sh [PIGLIT_LIST SCREENSAVER_LIST]
#
# Without lists it takes the short ones beside it, and a sample of piglit's OpenGL tests.
set -euo pipefail
tree=$(realpath "$(dirname "$0")/../..")

inside() {
    deploy/install-packages.sh client windows server osmesa egl test
    export FARLIGHT_BUILD=/build
    cmake -S . -B /build -G Ninja --log-level=WARNING -DFARLIGHT_WERROR=ON
    cmake --build /build --target farlightd farlight_command dropins steady_frames
    local status=0
    tests/conformance/run_piglit.py /lists/piglit || status=1
    [ $# = 0 ] || tests/conformance/run_piglit.py "$@" || status=1
    tests/conformance/run_screensavers.py /lists/screensavers || status=1
    return "$status"
}

# The mounts end with the namespace. The root is a mount of its own, as `unshare` needs inside it.
enter() {
    mount --bind "$root" "$root"
    for folder in proc sys dev; do
        mount --rbind "/$folder" "$root/$folder"
    done
    mount --bind -o ro "$tree" "$root/source"
    exec env -i PATH=/usr/sbin:/usr/bin PYTHONDONTWRITEBYTECODE=1 \
        unshare --root "$root" --wd /source tests/conformance/debian-13.sh --inside "$@"
}

root=$(realpath -m "${FARLIGHT_ROOT:-$tree/build-debian-13}")
case ${1:-} in
--inside | --enter)
    "${1#--}" "${@:2}"
    exit
    ;;
esac

if [ $# != 0 ] && [ $# != 2 ]; then
    echo "debian-13.sh: give a list for piglit and one of screensavers, or neither" >&2
    exit 2
fi
if [ ! -d "$root/usr" ]; then
    "$tree/deploy/install-packages.sh" roots
    "$tree/tests/packaging/make-root.sh" trixie "$root"
fi
mkdir -p "$root/source" "$root/lists"
cp "${1:-$tree/tests/conformance/quick_piglit.txt}" "$root/lists/piglit"
cp "${2:-$tree/tests/conformance/quick_screensavers.txt}" "$root/lists/screensavers"
sample=()
[ $# = 2 ] || sample=(--wide gl extensions --shard 1/4)
exec unshare --mount "$0" --enter "${sample[@]}"
