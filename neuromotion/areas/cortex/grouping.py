"""V2: a small learned network that says how far each place's evidence counts, and which places belong together."""

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from neuromotion.areas.base import Area
from neuromotion.areas.cortex.matches import SUMMARIES
from neuromotion.declaring import count, declared, given, nonnegative
from neuromotion.ops import blur, pool, resample
from neuromotion.ops.filters import gradients
from neuromotion.ops.links import LEVELS, LINKS, TILE_CELLS, Links, tiled, untiled
from neuromotion.ops.slopes import length
from neuromotion.spaces import Channels, FeatureSpace, Scalar

BANDS = ("fine", "medium", "coarse", "wide", "texture")
FORM_CELLS = tuple(
    f"{scale}{kind}" for scale in ("", "large_") for kind in ("junctions", "ends", "crossings")
)
GAINS = 2 * len(BANDS) + 3
CONTROLS = 8
"""The inputs to MT's gain control; the first is the salience."""
GROUPING_CHANNELS = GAINS + CONTROLS + LINKS
"""V2's activity: the selection's gains, those controls, and the log weights of the links."""
_KEYS = 7
_SCALES = 3
_APPEARANCE = 5


def _convolution(inputs: int, outputs: int, side: int, stride: int = 1, dilation: int = 1) -> nn.Sequential:
    layer = nn.Conv2d(inputs, outputs, side, stride, dilation * (side - 1) // 2, dilation)
    nn.init.kaiming_normal_(layer.weight, a=0.5)
    return nn.Sequential(layer, nn.SiLU())


@declared
class LearnedGrouping(Area):
    """Looks at form on three scales with one set of weights, at the papers' form cells, and at V1's summaries.

    Each place gets a key. A link is strong between like keys, and V2 can turn a place's links to one side,
    or to one distance.
    """

    fine_space: FeatureSpace = given("the bands of `WindowMatches`, each of which comes `into` its name")
    medium_space: FeatureSpace = given("likewise")
    coarse_space: FeatureSpace = given("likewise")
    wide_space: FeatureSpace = given("likewise")
    texture_space: FeatureSpace = given("likewise")
    width: int = count(40, "channels of the hidden layers")
    junction_gain: float = nonnegative(
        0.0, "junctions lower a place's salience, as in Bayerl & Neumann (2007)"
    )
    crossing_gain: float = nonnegative(0.0, "and so do crossings, as in Beck & Neumann (2010)")
    bipole_gain: float = nonnegative(
        0.0, "contours of unlike orientation hear each other only through corners, as with bipole cells"
    )
    stride = 4
    scratch_channels = 4 * LINKS

    def __post_init__(self) -> None:
        self.space, self.links = Channels(GROUPING_CHANNELS), Links()
        self.input_spaces = {band: getattr(self, f"{band}_space") for band in BANDS} | dict.fromkeys(
            FORM_CELLS, Scalar()
        )
        self.form = nn.Sequential(
            _convolution(3, 16, 4, 2), _convolution(16, 16, 3), _convolution(16, 20, 4, 2)
        )
        given_maps = len(FORM_CELLS) + SUMMARIES * len(BANDS) + _APPEARANCE
        self.merge = _convolution(20 * _SCALES + given_maps, self.width, 1)
        self.context = nn.ModuleList(
            _convolution(self.width, self.width, 3, 1, dilation) for dilation in (1, 2)
        )
        self.heads = nn.Conv2d(self.width + given_maps, GAINS + CONTROLS + _KEYS + 2 + LEVELS + 2, 1)
        self.heads.weight.data *= 0.3
        self.key_gains = nn.Parameter(torch.zeros(LEVELS))

    def forward(self, drive: Tensor, **inputs: Tensor) -> Tensor:
        grid = inputs["fine"].shape[-2:]
        summaries = [resample(_scaled(inputs[band][:, :SUMMARIES]), grid) for band in BANDS]
        cells = [3 * (resample(inputs[name], grid).relu() + 1e-4).sqrt() for name in FORM_CELLS]
        known = torch.cat([*cells, *summaries, _appearance(drive)], 1).contiguous(
            memory_format=torch.channels_last
        )
        hidden = self.merge(
            torch.cat([*(self._form(drive, scale, grid) for scale in range(_SCALES)), known], 1)
        )
        for layer in self.context:
            hidden = hidden + 0.5 * layer(hidden)
        outputs = self.heads(torch.cat([hidden, known], 1)).movedim(1, 3)
        controls, *grouping = outputs.split([GAINS + CONTROLS, _KEYS, 1, 1, LEVELS, 2], 3)
        junctions, _, crossings = (x.movedim(1, 3) / 3 for x in cells[:3])
        muting = self.junction_gain * junctions + self.crossing_gain * crossings
        controls = controls - F.pad(muting, (GAINS, CONTROLS - 1))
        return torch.cat([controls, self._link_weights(_contours(drive), *grouping)], 3).movedim(3, 1)

    def _form(self, image: Tensor, scale: int, grid: torch.Size) -> Tensor:
        image = pool(image, 0.6 * 2**scale, 2**scale)
        local = image - blur(image, 4.0)
        local = local * (blur(local.square(), 4.0) + 0.03**2).rsqrt()
        maps = torch.cat([local, 2 * gradients(local)], 1)
        maps = resample(maps, tuple(4 * -(-side // 4) for side in maps.shape[-2:]))
        return F.interpolate(
            self.form(maps.contiguous(memory_format=torch.channels_last)), grid, mode="bilinear"
        )

    def _link_weights(
        self,
        contours: Tensor,
        keys: Tensor,
        prominence: Tensor,
        choosiness: Tensor,
        reach: Tensor,
        lean: Tensor,
    ) -> Tensor:
        """(B, h, w, LINKS). A group's key is the mean of its prominent members'."""
        grid, weights = keys.shape[1:3], (3 * prominence).sigmoid() + 1e-3
        rows, sources = self.links.sources(torch.cat([weights * keys, weights * contours, weights], 3))
        theirs = (rows[:, :-1] / rows[:, -1:]).index_select(0, sources.flatten()).view(-1, LINKS, _KEYS + 3)
        theirs, their_contours = theirs.split([_KEYS, 3], 2)
        gains = (3 * self.key_gains).exp()[self.links.levels, None]
        levels = F.one_hot(self.links.levels, LEVELS).to(keys).expand(len(theirs), -1, -1)
        # Minus the squared distance between keys, the liking for each level and the bipoles', as one product.
        distances = gains * F.pad(2 * theirs, (0, 1), value=-1.0), -gains * theirs.square().sum(2, True)
        theirs = torch.cat([*distances, levels, their_contours], 2)
        unlike = self.bipole_gain * contours * contours.new_tensor([0.5, 0.5, -0.5])
        own = torch.cat([keys, keys.square().sum(3, True), torch.ones_like(weights)], 3)
        own = tiled(torch.cat([own * F.softplus(2 * choosiness + 0.5), 2 * reach, unlike], 3))
        likeness = (own.view(len(theirs), TILE_CELLS**2, -1) @ theirs.mT).view(*own.shape[:-1], LINKS)
        (down, right, _), lean = self.links.offsets(grid, keys), tiled(lean)
        return untiled(likeness.addcmul(lean[..., :1], right).addcmul(lean[..., 1:], down), grid)


def _contours(image: Tensor) -> Tensor:
    """(B, h, w, 3): the cosine and sine of twice each place's orientation, and 1; times how straight it is."""
    x, y = gradients(blur(image, 1.0)).split(1, 1)
    sums = pool(torch.cat([x * x - y * y, 2 * x * y, x * x + y * y], 1), 3.0, 4)
    vector = sums[:, :2] / (sums[:, 2:] + 1e-7)
    return torch.cat([vector, length(vector)], 1).movedim(1, 3)


def _appearance(image: Tensor) -> Tensor:
    """Each place's mean luminance, that of its contours and of its details, and its orientation."""
    smooth = blur(image, 0.8)
    x, y = gradients(smooth).split(1, 1)
    energy, detail = x * x + y * y, (smooth - blur(image, 4.0)).square()
    sums = pool(
        torch.cat([smooth, energy * smooth, x * x - y * y, 2 * x * y, energy, detail * smooth, detail], 1),
        2.0,
        4,
    )
    of_contours, of_details = sums[:, 1:4] / (sums[:, 4:5] + 1e-5), sums[:, 5:6] / (sums[:, 6:] + 1e-5)
    return torch.cat([3 * sums[:, :1], 3 * of_contours[:, :1], 3 * of_details, of_contours[:, 1:]], 1)


def _scaled(summaries: Tensor) -> Tensor:
    """To about -1..1."""
    contrast, best, ambiguity, standstill = summaries.unbind(1)
    return torch.stack(
        [
            (contrast + 3e-4).log() / 2 + 2.5,
            -(1.02 - best).clamp(min=0.01).log() / 2 - 1,
            ambiguity / 1.5 - 1.5,
            standstill,
        ],
        1,
    )
