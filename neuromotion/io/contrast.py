"""Noticing a clip that a model can hardly see."""

import numpy as np

from neuromotion.io.sources import COLOURS, Options, Picture

_FAINT_SPAN = 0.9 / 255  # less than any 8-bit picture has
# By the bytes of a sample: 0 and 1 in bytes, and a 12-bit camera's counts in 16 bits, are all but black.
_DARK_UP_TO = {1: 1, 2: 4095}
_LUMA_PER_COLOUR = 0.07  # pure blue on black has 0.114
_LEAST_COLOUR_SD = 0.005
_PATIENCE_FRAMES = 50


class ContrastWatch:
    """Warns if every frame that is not blank has next to no contrast. One good frame ends the watch."""

    def __init__(self, name: str, options: Options) -> None:
        self._name, self._options = name, options
        self._done = False
        self._poor_frames = 0
        self._colour: str | None = None
        self._low, self._high = np.inf, -np.inf

    def see(self, picture: Picture, shown: np.ndarray, luminance: np.ndarray) -> None:
        if self._done or luminance.shape[1] < 2:
            return
        if colour := _colour_that_luma_hides(shown, luminance):
            self._colour = colour
        elif luminance.min() == luminance.max():
            return
        elif self._is_faint(picture, luminance):
            low, high = _extremes(picture.values)
            self._low, self._high = min(self._low, low), max(self._high, high)
        else:
            self._done = True
        self._poor_frames += 1
        if self._poor_frames == _PATIENCE_FRAMES:
            self.conclude()

    def conclude(self) -> None:
        """Warn now, if the frames so far call for it."""
        done, self._done = self._done, True
        if not done and self._colour:
            self._options.warn_once(
                "contrast",
                f"{self._name} has next to no contrast in luminance, which is all that a model sees: its colours "
                f"are of equal luma. Read one of them, as in channel={self._colour}.",
            )
        elif not done and self._low < self._high:
            low, high = f"{self._low:.7g}", f"{self._high:.7g}"
            self._options.warn_once(
                "contrast",
                f"{self._name} has next to no contrast: its values only span {low} to {high}, as a camera's raw "
                f"counts may. Name black and white, as in value_range=[{low},{high}].",
            )

    def _is_faint(self, picture: Picture, luminance: np.ndarray) -> bool:
        low, high = _span(luminance)
        if high <= low:
            return False
        values = picture.values
        by_type = self._options.value_range is None and values.dtype.kind == "u" and not picture.white
        if by_type and 0 < _span(values)[1] <= _DARK_UP_TO.get(values.itemsize, 0):
            return True
        return high - low < _FAINT_SPAN and values.itemsize > 1


def _span(values: np.ndarray) -> tuple[float, float]:
    """The lowest and highest values that two neighbours reach, which leaves out a camera's hot and dead pixels."""
    left, right = values[:, :-1], values[:, 1:]
    return float(np.maximum(left, right).min()), float(np.minimum(left, right).max())


def _extremes(values: np.ndarray) -> tuple[float, float]:
    """The lowest and highest values, unless they lie far off the others."""
    low, high = _span(values)
    near = values[(values >= 2 * low - high) & (values <= 2 * high - low)]
    return (float(near.min()), float(near.max())) if near.size else (low, high)


def _colour_that_luma_hides(shown: np.ndarray, luminance: np.ndarray) -> str | None:
    if shown.ndim == 2:
        return None
    sds = [shown[..., index].std() for index in range(3)]
    hidden = max(sds) > _LEAST_COLOUR_SD and luminance.std() < _LUMA_PER_COLOUR * max(sds)
    return COLOURS[np.argmax(sds)] if hidden else None
