#!/usr/bin/env bash
# Regenerates the shipped weights of nowlan1993, and those that configs of release 0.1.0 name.
set -euo pipefail
cd "$(dirname "$0")/.."

# One thread, so that sums are taken in the same order on every machine.
for recipe in nowlan1993_varied nowlan1993; do
    OMP_NUM_THREADS=1 python train/train.py experiment=$recipe trainer=cpu output=outputs/$recipe overwrite=true "$@"
    cp outputs/$recipe/weights.safetensors neuromotion/weights/$recipe.safetensors
done
