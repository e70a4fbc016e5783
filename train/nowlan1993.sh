#!/usr/bin/env bash
# Regenerates the shipped weights of nowlan1993.
set -euo pipefail
cd "$(dirname "$0")/.."

# One thread, so that sums are taken in the same order on every machine.
OMP_NUM_THREADS=1 python train/train.py experiment=nowlan1993 trainer=cpu output=outputs/nowlan1993 overwrite=true "$@"
cp outputs/nowlan1993/weights.safetensors neuromotion/weights/nowlan1993.safetensors
