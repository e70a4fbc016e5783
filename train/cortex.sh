#!/usr/bin/env bash
# Regenerates cortex's weights, and the short runs of its page. Repeat it to resume.
set -euo pipefail
cd "$(dirname "$0")/.."
export OMP_NUM_THREADS=1

[ -f outputs/cortex/weights.safetensors ] || neuromotion train experiment=cortex trainer=cpu output=outputs/cortex
cp outputs/cortex/weights.safetensors neuromotion/weights/cortex.safetensors

short() { [ -f "outputs/cortex_short/$1/weights.safetensors" ] || neuromotion train experiment=cortex trainer=cpu epochs=1 data.steps=1200 "output=outputs/cortex_short/$1" "$2"; }
for seed in 0 1 2; do short "seed$seed" "seed=$seed"; done
for fact in occlusion branching transparency; do short "$fact" "data.$fact=false"; done
