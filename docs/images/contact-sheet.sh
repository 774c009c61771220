#!/bin/sh
# Makes gallery.jpg beside this file. Needs fbmtui, ImageMagick and the DejaVu fonts.
set -eu
sheet=$(cd "$(dirname "$0")" && pwd)/gallery.jpg
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"
set --
for scene in $(fbmtui list | cut -d ' ' -f 1); do
  fbmtui render "$scene" -o "$scene.png" --size 224x126 --samples 2 --time 3 --engine cpu
  set -- "$@" "$scene.png"
done
montage -font DejaVu-Sans -pointsize 12 -fill '#d8dce8' -background '#12141c' -label %t "$@" \
  -tile 6x -geometry +4+4 -quality 85 "$sheet"
