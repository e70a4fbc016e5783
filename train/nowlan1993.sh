#!/usr/bin/env bash
# Regenerates the three weight files of nowlan1993 and nowlan1993_paper.
set -euo pipefail
cd "$(dirname "$0")/.."

# One thread, so that sums are taken in the same order on every machine.
for recipe in nowlan1993_crossings nowlan1993_varied nowlan1993; do
    OMP_NUM_THREADS=1 python train/train.py experiment=$recipe trainer=cpu output=outputs/$recipe overwrite=true "$@"
    cp outputs/$recipe/weights.safetensors neuromotion/weights/$recipe.safetensors
done
