"""Clips for fitting. A source is a sequence of (video (T, 1, H, W), true flow (2, H, W) of its last pair)."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from os import PathLike
from typing import Any

import numpy as np
import pytorch_lightning as pl
import torch
from torch import Tensor
from torch.utils.data import DataLoader, Dataset

from neuromotion.circuit import Model
from neuromotion.errors import InputError, require_count, unknown_name
from neuromotion.io import read_flow, read_video
from neuromotion.io.clips import images_among
from neuromotion.io.images import to_luminance
from neuromotion.paths import user_path
from neuromotion.stimuli import Stimulus, cluttered_scene, layered_scene, world
from neuromotion.training.base import own_share, shuffled
from neuromotion.zoo.targets import call_target

Example = tuple[Tensor, Tensor]
_SCENES: dict[str, Callable[..., Stimulus]] = {
    "layered_scene": layered_scene,
    "cluttered_scene": cluttered_scene,
    "world": world,
}


class GeneratedScenes(Dataset[Example]):
    """`count` seeded scenes; occluded pixels have no truth unless `score_occluded`.

    `kind` is "layered_scene", "cluttered_scene" or "world", and further keywords go to that function of `stimuli`.
    """

    def __init__(
        self,
        count: int = 200,
        seed: int = 0,
        score_occluded: bool = True,
        kind: str = "layered_scene",
        **scene: Any,
    ) -> None:
        require_count(count=count)
        if kind not in _SCENES:
            raise unknown_name("kind of scene", kind, _SCENES)
        self.count, self.seed, self.score_occluded = count, seed, score_occluded
        self.draw = partial(_SCENES[kind], **scene)

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: int) -> Example:
        scene = self.draw(seed=int(np.random.default_rng([self.seed, index]).integers(2**62)))
        return scene.frames, scene.flow[-1] if self.score_occluded else scene.flow[-1].masked_fill(
            scene.occluded()[-1], torch.nan
        )


class FlowFolder(Dataset[Example]):
    """Your own frames. Each .flo file has the name of the earlier frame of its pair; folders may nest.

    ::

        root/walk/007.png, 008.png, 007.flo
    """

    def __init__(self, root: str | PathLike[str]) -> None:
        self.files = []
        for flow in sorted(user_path(root).rglob("[!.]*.flo")):
            frames = images_among(flow.parent.iterdir())
            stems = [frame.stem for frame in frames[:-1]]
            if flow.stem not in stems:
                raise InputError(f"{flow} needs a frame of the same name beside it, and a later one.")
            self.files.append((frames[stems.index(flow.stem) :][:2], flow))
        if not self.files:
            raise InputError(f"Found no .flo files under {root}.")

    def __len__(self) -> int:
        return len(self.files)

    def __getitem__(self, index: int) -> Example:
        return read_video(self.files[index][0]), read_flow(self.files[index][1])


class TorchvisionFlow(Dataset[Example]):
    """Any of torchvision's flow data sets, or its config with a `_target_`."""

    def __init__(self, dataset: Any) -> None:
        self.dataset = call_target("dataset", dataset) if isinstance(dataset, Mapping) else dataset

    def __len__(self) -> int:
        return len(self.dataset)

    def __getitem__(self, index: int) -> Example:
        earlier, later, flow, *valid = self.dataset[index]
        if flow is None:
            raise InputError("This split of the data set has no ground truth. Use split='train'.")
        frames = np.stack(
            [to_luminance(np.asarray(image.convert("RGB")), "A frame") for image in (earlier, later)]
        )
        flow = np.where(valid[0], flow, np.nan) if valid else flow
        return torch.from_numpy(frames)[:, None], torch.tensor(flow, dtype=torch.float32)


def augment(video: Tensor, flow: Tensor, crop_px: int, rng: np.random.Generator) -> Example:
    """A random square crop, mirrored and transposed at random; the vectors turn with it."""
    if min(video.shape[-2:]) < crop_px or flow.shape[1:] != video.shape[2:]:
        raise InputError(
            f"Frames {tuple(video.shape)} and flow {tuple(flow.shape)} must have one size, from {crop_px} px up."
        )
    top, left = (int(rng.integers(length - crop_px + 1)) for length in video.shape[-2:])
    video, flow = (x[..., top : top + crop_px, left : left + crop_px] for x in (video, flow))
    for dim, signs in ((-1, [-1, 1]), (-2, [1, -1])):
        if rng.random() < 0.5:
            video, flow = video.flip(dim), flow.flip(dim) * torch.tensor(signs).view(2, 1, 1)
    return (video.mT, flow.mT.flip(0)) if rng.random() < 0.5 else (video, flow)


class _Augmented(Dataset[Example]):
    def __init__(self, clips: "FlowClips", indices: Sequence[int], varies: bool) -> None:
        self.clips, self.indices, self.varies = clips, indices, varies

    def __len__(self) -> int:
        return len(self.indices)

    def __getitem__(self, position: int) -> Example:
        clips, index = self.clips, self.indices[position]
        epoch = clips.trainer.current_epoch if self.varies and clips.trainer else 0
        video, flow = clips.source[index]
        return augment(video, flow, clips.crop_px, np.random.default_rng([clips.seed, epoch, index]))


class FlowClips(pl.LightningDataModule):
    """Augmented crops of a `source`, or of its config. Every tenth clip is kept for validation."""

    def __init__(
        self, source: Any, model: Model | None = None, seed: int = 0, crop_px: int = 64, batch_size: int = 2
    ) -> None:
        super().__init__()
        require_count(model.min_size_px if model else 1, crop_px=crop_px)
        require_count(batch_size=batch_size)
        self.source = call_target("data.source", source) if isinstance(source, Mapping) else source
        self.seed, self.crop_px, self.batch_size = seed, crop_px, batch_size
        everything = range(len(self.source))
        self.held_out = everything[9::10] or everything[-1:]
        self.fitted = [index for index in everything if index % 10 != 9]

    def train_dataloader(self) -> DataLoader[Any]:
        return shuffled(self._share(self.fitted, varies=True), self.batch_size, self.seed)

    def val_dataloader(self) -> DataLoader[Any]:
        return DataLoader(self._share(self.held_out, varies=False), self.batch_size)

    def _share(self, indices: Sequence[int], varies: bool) -> _Augmented:
        return _Augmented(
            self, [indices[n % len(indices)] for n in own_share(len(indices), self.trainer)], varies
        )
