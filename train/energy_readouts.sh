#!/usr/bin/env bash
# Fits the read-outs of the two energy models to generated scenes, and prints their constants for the configs.
set -euo pipefail
cd "$(dirname "$0")/.."

fit() {
    OMP_NUM_THREADS=1 python train/train.py experiment=fit '~trainable@model.trainable' model="$1" "${@:2}" trainer=cpu \
        +data.source.frames=8 +data.source.speed_px=3 data.source.count=40 data.source.size_px=64 epochs=2 \
        '+model.trainable.readouts.flow.floor=[0,0.95]' model.readouts.flow.floor=0.4 output="outputs/$1" overwrite=true
}

fit adelson_bergen1985 '+model.trainable.areas.opponent={static_gain:[0.003,1],sigma_cells:[0.5,4]}' \
    model.areas.opponent.static_gain=0.1 model.areas.opponent.sigma_cells=1.5
fit simoncelli_heeger1998
