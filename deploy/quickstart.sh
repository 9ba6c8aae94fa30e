#!/bin/bash
# From a fresh Debian 12 or 13 to a first picture: installs the missing packages, builds into build/,
# and renders a sample scene to build/first-light.png.
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/install-packages.sh client windows server osmesa

# A build/ that exists keeps its settings.
[ -f build/CMakeCache.txt ] || options=(-G Ninja -DFARLIGHT_TESTS=OFF)
cmake -S . -B build --log-level=WARNING "${options[@]}"
cmake --build build --parallel "$(nproc)"

# The sample goes to a private server, whichever one the environment names.
unset "${!FARLIGHT_@}"
build/bin/farlight render client/examples/scenes/first-light.json -o build/first-light.png
echo "Your first picture is $PWD/build/first-light.png"
