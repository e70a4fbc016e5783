#!/usr/bin/env bash
# Regenerates the shipped weights of unified.
set -euo pipefail
cd "$(dirname "$0")/.."

# One thread, so that sums are taken in the same order on every machine.
OMP_NUM_THREADS=1 python train/train.py experiment=unified trainer=cpu output=outputs/unified overwrite=true "$@"
cp outputs/unified/weights.safetensors neuromotion/weights/unified.safetensors
