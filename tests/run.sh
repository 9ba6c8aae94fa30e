#!/bin/bash
# Installs what is missing, then builds, lints and tests the whole tree. Every stage runs, and the
# end says which failed. docs/testing.md describes them.
#
#     tests/run.sh [plain] [lint] [sanitized] [egl] [fuzz]
# shellcheck disable=SC2317 # The stages are called by their names.
set -uo pipefail
cd "$(dirname "$0")/.." || exit

# The result must not depend on the caller's tools or on a server that the caller uses.
PATH=/usr/sbin:/usr/bin:/sbin:/bin
unset "${!FARLIGHT_@}" PYTHONHOME PYTHONPATH
export PYTHONNOUSERSITE=1

# Debian 12 ships promtool only with the Prometheus server, which would start and listen on every
# address. So the package is unpacked, and not installed. Debian 13 has a package for it alone.
provide_promtool() {
    local folder=$PWD/build/tools
    PATH+=:$folder/usr/bin
    command -v promtool >/dev/null || (
        mkdir -p "$folder" && cd "$folder" &&
            { apt-get -qq download promtool || apt-get -qq download prometheus; } 2>/dev/null &&
            dpkg-deb --fsys-tarfile prom*.deb | tar --extract ./usr/bin/promtool
        found=$?
        rm -f "$folder"/prom*.deb
        exit "$found"
    ) || echo "tests/run.sh: promtool cannot be had, so its check of the metrics is skipped" >&2
}

# configure FOLDER OPTION...
configure() {
    local generator=()
    [ -f "$1/CMakeCache.txt" ] || generator=(-G Ninja)
    cmake -S . -B "$1" "${generator[@]}" --log-level=WARNING \
        -DFARLIGHT_TESTS=ON -DFARLIGHT_WERROR=ON "${@:2}"
}

# build FOLDER [TARGET...]
build() {
    local targets=("${@:2}")
    cmake --build "$1" --parallel "$(nproc)" --target "${targets[@]:-all}" |
        sed '/^\[[0-9]*\/[0-9]*\] /d'
}

# check FOLDER [CTEST_OPTION...]
check() {
    ctest --test-dir "$1" --parallel "$(nproc)" --output-on-failure --no-tests=error "${@:2}"
}

stage_plain() {
    configure build && build build && check build
}

stage_lint() {
    configure build && build build && tests/lint.sh
}

stage_sanitized() {
    configure build-sanitized -DFARLIGHT_SANITIZE=ON -DCMAKE_C_FLAGS_RELEASE=-O1 &&
        build build-sanitized && check build-sanitized
}

# This is also the stage in which Clang builds all of the tree.
stage_egl() {
    configure build-egl -DCMAKE_C_COMPILER=clang && build build-egl &&
        FARLIGHT_MESA=egl check build-egl --label-regex '^(engines|gl|gl3|lighting|promises|session)$'
}

stage_fuzz() {
    configure build-fuzz -DFARLIGHT_FUZZ=ON -DCMAKE_C_COMPILER=clang -DCMAKE_C_FLAGS_RELEASE=-O1 &&
        build build-fuzz fuzzers && check build-fuzz --label-regex fuzz
}

[ $# -gt 0 ] || set -- plain lint sanitized egl fuzz
for stage in "$@"; do
    if ! declare -F "stage_$stage" >/dev/null; then
        echo "tests/run.sh: '$stage' is none of plain, lint, sanitized, egl and fuzz" >&2
        exit 2
    fi
done

deploy/install-packages.sh client windows server osmesa egl test || exit
provide_promtool

status=0
summary=()
for stage in "$@"; do
    echo "==== $stage"
    start=$SECONDS
    outcome=passed
    "stage_$stage" || outcome=FAILED status=1
    summary+=("$stage: $outcome in $((SECONDS - start)) s")
done
printf '%s\n' '====' "${summary[@]}"
exit "$status"
