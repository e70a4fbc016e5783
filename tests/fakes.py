"""Small clips and files for tests."""

import av
import cv2
import numpy as np
import torch
from PIL import Image
from scipy import ndimage


def drifting(frames=3, height=40, width=48, u=2, v=1, seed=0):
    """(T, H, W) uint8: a texture that moves by whole pixels."""
    texture = ndimage.gaussian_filter(np.random.default_rng(seed).random((height, width)), 1, mode="wrap")
    texture = (255 * (texture - texture.min()) / np.ptp(texture)).astype(np.uint8)
    return np.stack([np.roll(texture, (t * v, t * u), (0, 1)) for t in range(frames)])


def video(*arguments, **options):
    """`drifting` as a model's input."""
    return torch.from_numpy(drifting(*arguments, **options))[None, :, None] / 255


def save(path, pixels):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(pixels).save(path)
    return path


def save_frames(folder, frames, pattern="{}.png"):
    for index, frame in enumerate(frames):
        save(folder / pattern.format(index), frame)
    return folder


def save_movie(path, frames, codec="ffv1", pixel_format="gray", times=None, tags=()):
    with path.open("wb") as file, av.open(file, "w") as container:
        settings = {"height": frames.shape[1], "width": frames.shape[2], "pix_fmt": pixel_format}
        stream = container.add_stream(codec, rate=25, bit_rate=4_000_000, **settings)
        container.metadata.update(tags)
        stream.metadata.update(tags)
        for index, pixels in enumerate(frames):
            frame = av.VideoFrame.from_ndarray(pixels, "gray" if pixels.dtype == np.uint8 else "gray16le")
            frame.pts = times[index] if times else index
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return path


def constant_flow(u=2, v=1, height=40, width=48):
    return np.full((height, width, 2), (u, v), np.float32)


def save_flo(path, vectors):
    path.parent.mkdir(parents=True, exist_ok=True)
    assert cv2.writeOpticalFlow(str(path), vectors)


def save_kitti_flow(path, vectors, valid):
    path.parent.mkdir(parents=True, exist_ok=True)
    rgb = np.dstack([vectors * 64 + 2**15, valid]).astype(np.uint16)
    assert cv2.imwrite(str(path), rgb[..., ::-1])


def middlebury(root, sequences=("One", "Two")):
    for index, name in enumerate(sequences):
        for number, frame in zip((9, 10, 11), drifting(u=index + 1), strict=True):
            save(root / "other-data" / name / f"frame{number:02d}.png", frame)
        save_flo(root / "other-gt-flow" / name / "flow10.flo", constant_flow(u=index + 1))
    return root
