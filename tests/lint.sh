#!/bin/bash
# Checks the layout and the soundness of the C, Python, JavaScript and shell code.
#
#     tests/lint.sh [PATH...]
#
# It takes the whole tree if no path is given. clang-tidy needs a build in build/, or in the folder
# that FARLIGHT_BUILD names. Every tool runs, so that one run shows every finding.
set -euo pipefail

# Debian's tools are the ones that the tree is kept clean for.
PATH=/usr/bin:/bin
root=$(realpath "$(dirname "$0")/..")
build=$(realpath -m "${FARLIGHT_BUILD:-$root/build}")
paths=()
for path in "${@:-$root}"; do
    paths+=("$(realpath -e --relative-to="$root" "$path")")
done
cd "$root"

# Prints the files under the chosen paths that pass the given tests of find.
files() {
    find "${paths[@]}" \( -path ./.git -o -path ./build -o -path './build-*' \) -prune \
        -o -type f \( "$@" \) -print | sed 's|^\./||' | sort
}

# Prints the scripts whose first line names the given interpreter.
scripts() {
    files ! -name '*.*' | xargs -r -d '\n' awk "FNR == 1 && /^#!.*$1/ { print FILENAME }"
}

# check NAME [XARGS_OPTION...] COMMAND... runs a tool on the files that standard input names.
check() {
    local name=$1
    shift
    echo "lint: $name"
    xargs -r -d '\n' "$@" 2>&1 | sed '/^[0-9]* warnings\? generated\.$/d'
}

if [ ! -f "$build/compile_commands.json" ]; then
    echo "lint: $build holds no build, and clang-tidy needs one" >&2
    exit 2
fi

# Debian 12's and 13's clang-format lay out macros differently, so the newer one leaves them alone.
style='file'
if [[ $(clang-format --style=llvm --dump-config) == *SkipMacroDefinitionBody* ]]; then
    style='{BasedOnStyle: InheritParentConfig, SkipMacroDefinitionBody: true}'
fi

status=0
files -name '*.[ch]' | check clang-format clang-format --style="$style" --dry-run --Werror ||
    status=1
{ files -name '*.py' && scripts python; } | check flake8 flake8 || status=1
files -name '*.py' ! -path './tests/*' ! -path 'tests/*' |
    check mypy mypy --config-file .mypy.ini --no-error-summary || status=1
{ files -name '*.sh' -o -name '*.bash' -o -name '*.sbatch' && scripts 'sh$'; } |
    check shellcheck shellcheck --external-sources || status=1
files -name tsconfig.json | check tsc -n 1 tsc --pretty false --project || status=1
files -name '*.c' |
    check clang-tidy -n 4 -P "$(nproc)" clang-tidy -p "$build" --quiet || status=1
exit "$status"
