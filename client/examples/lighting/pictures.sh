#!/bin/sh
# Makes the pictures of docs/lighting.md and the README, from a built tree. It needs ImageMagick.
set -eu
root=$(realpath "$(dirname "$0")/../../..")
PATH=$root/build/bin:$PATH
scenes=$root/client/examples/scenes
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cd "$work"
farlight run --lighting pixel -- lighting_gallery
farlight render "$scenes/shadows.json" -o %d.png --quiet
cd "$root/docs/images"
farlight run -- lighting_gallery
convert lighting-pixels.png "$work/lighting-pixels.png" -append -strip lighting-pixels.png
convert "$work"/[0-9].png +append -strip lighting-shadows.png
farlight render "$scenes/materials.json" -o lighting-ground.png --size 960x300
farlight render "$scenes/first-light.json" -o first-light.png
farlight render "$scenes/shadows.json" -o "$work/probe.png" --frames 1 --samples 1 --probe 288,233
convert "$work/probe.png" -fill none -stroke '#ff3050' -strokewidth 2 \
    -draw 'circle 288,233 295,233' -strip lighting-probe.png
