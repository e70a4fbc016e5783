"""Training the integration and selection pathways of Nowlan & Sejnowski (1993) together."""

from itertools import product

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from neuromotion.areas.mt.selection import (
    WINDOW_BLOCKS,
    WINDOW_STEP_BLOCKS,
    HiddenUnits,
    Integration,
    Pathway,
    Selection,
)
from neuromotion.circuit import Model
from neuromotion.errors import InputError, require_positive
from neuromotion.spaces import FeatureSpace
from neuromotion.training.base import Training

_WHITENING_SAMPLES = 2000
_DECAY_SHARE = 0.5  # of the training, over which the weight decay fades
_BIAS_GAIN = 10  # one bias must keep up with hundreds of weights
_VIEWS = list(product((False, True), repeat=3))


def mixture_of_experts_loss(
    integration: Tensor, selection: Tensor, desired: Tensor, tolerance: float = 1.0
) -> Tensor:
    """-t^2 sum_k log sum_xy S_k exp(-(d_k - I_k)^2 / t^2), averaged over the batch; t is the `tolerance`."""
    likelihood = torch.exp(-((desired[..., None, None] - integration) / tolerance).square())
    return -(tolerance**2) * (selection * likelihood).sum((2, 3)).log().sum(1).mean()


class FilterSelection(Training):
    """Each place is an expert on each velocity, and selection learns which ones to trust.

    The weights are learnt in other coordinates, and written into the model after every epoch:

    - over whitened inputs, since motion energies are so correlated that plain gradients crawl;
    - averaged over the eight turns and mirrors of the square, as if each sequence came in all eight.

    Args:
        whitening_floor: added to every variance, as a share of the largest.
        weight_decay: the first cost of a squared weight, which fades. It keeps both softmaxes soft
            while the units find their tuning, since a saturated one passes no gradient.
        lasting_decay_share: what is left of it in the end. Hidden units learn the sequences by heart without any.
        tolerance: of the likelihood; the paper's is 1. With less, a velocity that two units share counts more.
    """

    whitening: Tensor
    unit_views: Tensor
    input_views: Tensor

    def __init__(
        self,
        model: Model,
        learning_rate: float,
        whitening_floor: float = 3e-4,
        weight_decay: float = 0.0,
        lasting_decay_share: float = 0.0,
        tolerance: float = 1.0,
    ) -> None:
        super().__init__(model, learning_rate)
        require_positive(whitening_floor=whitening_floor, tolerance=tolerance)
        for name, value in (("weight_decay", weight_decay), ("lasting_decay_share", lasting_decay_share)):
            if not value >= 0:
                raise InputError(f"{name} must be a number of at least 0, got {value!r}.")
        self.whitening_floor, self.weight_decay = whitening_floor, weight_decay
        self.lasting_decay_share, self.tolerance = lasting_decay_share, tolerance
        self.pathways = [area for area in model.circuit.areas.values() if isinstance(area, Pathway)]
        if [type(area) for area in self.pathways] != [Integration, Selection]:
            raise InputError(
                "This experiment needs a model with an Integration and a Selection area, as nowlan1993."
            )
        units, inputs = self.pathways[0].space, self.pathways[0].drive_space
        window = torch.arange(self.pathways[0].weight[0].numel()).view(self.pathways[0].weight.shape[1:])
        input_views = [
            _mirrored(window[_mirrored_channels(inputs, *view)], *view).flatten() for view in _VIEWS
        ]
        self.register_buffer("unit_views", torch.stack([_mirrored_channels(units, *view) for view in _VIEWS]))
        self.register_buffer("input_views", torch.stack(input_views))
        self.register_buffer("whitening", torch.eye(window.numel()))
        self.coordinates = nn.Parameter(torch.zeros(2, len(units), window.numel()))
        self.offsets = nn.Parameter(torch.zeros(2, len(units)))
        self.hidden_areas = [area for area in model.circuit.areas.values() if isinstance(area, HiddenUnits)]
        self.hidden = _HiddenCoordinates(self.hidden_areas, self.pathways) if self.hidden_areas else None

    def on_train_start(self) -> None:
        if not self.global_step:
            blocks = self.trainer.train_dataloader.dataset[:_WHITENING_SAMPLES][0]  # type: ignore[union-attr]
            windows = F.unfold(blocks.float(), WINDOW_BLOCKS, stride=WINDOW_STEP_BLOCKS).mT.flatten(0, 1)
            moments, views = (windows.T @ windows / len(windows)).double(), self.input_views.cpu()
            variances, axes = torch.linalg.eigh(moments[views[:, :, None], views[:, None]].mean(0))
            whitening = axes * (variances + self.whitening_floor * variances[-1]).rsqrt() @ axes.T
            self.whitening.copy_(self.trainer.strategy.broadcast(whitening.float()))

    def measure(self, batch: tuple[Tensor, Tensor]) -> dict[str, Tensor]:
        blocks, desired = batch
        weights, biases = self._weights()
        blocks = blocks.to(weights)
        net_inputs = F.conv2d(blocks, weights.flatten(0, 1), biases.flatten(), WINDOW_STEP_BLOCKS)
        if self.hidden is not None:
            weight, bias, onward = self.hidden(self.input_views, self.unit_views, self.whitening)
            hidden = F.conv2d(blocks, weight, bias, WINDOW_STEP_BLOCKS).relu()
            net_inputs = net_inputs + F.conv2d(hidden, onward.flatten(0, 1))
        integration, selection = (
            area.compete(x) for area, x in zip(self.pathways, net_inputs.chunk(2, 1), strict=True)
        )
        deviation = ((integration * selection).sum((2, 3)) - desired).abs().mean()
        return {
            "loss": mixture_of_experts_loss(integration, selection, desired, self.tolerance),
            "deviation_percent": 100 * deviation,
        }

    def training_step(self, batch: tuple[Tensor, Tensor]) -> Tensor:
        left = 1 - self.global_step / (_DECAY_SHARE * self.trainer.estimated_stepping_batches)
        loss, decay = super().training_step(batch), max(left, self.lasting_decay_share) * self.weight_decay
        decaying = [self.coordinates, *([self.hidden.incoming, self.hidden.onward] if self.hidden else [])]
        return loss + decay * sum(x.square().sum() for x in decaying) if decay else loss

    @torch.no_grad()
    def on_train_batch_end(self, *_: object) -> None:
        if self.trainer.is_last_batch or self.global_step == self.trainer.max_steps:
            for pathway, weight, bias in zip(self.pathways, *self._weights(), strict=True):
                pathway.load_state_dict({"weight": weight, "bias": bias})
            if self.hidden is not None:
                weight, bias, onward = self.hidden(self.input_views, self.unit_views, self.whitening)
                self.hidden_areas[0].load_state_dict({"weight": weight, "bias": bias})
                for pathway, own in zip(self.pathways, onward, strict=True):
                    pathway.hidden_weight.copy_(own)

    def _weights(self) -> tuple[Tensor, Tensor]:
        views = self.unit_views[:, :, None] * self.coordinates.shape[2] + self.input_views[:, None]
        symmetric = self.coordinates.flatten(1).index_select(1, views.flatten()).view(2, *views.shape).mean(1)
        weights = (symmetric @ self.whitening).view(2, *self.pathways[0].weight.shape)
        return weights, _BIAS_GAIN * self.offsets[:, self.unit_views].mean(1)


class _HiddenCoordinates(nn.Module):
    """One unit of every eight; the others are its turns and mirrors."""

    def __init__(self, areas: list[HiddenUnits], pathways: list[Pathway]) -> None:
        super().__init__()
        self.shape, (units, spare) = areas[0].weight.shape, divmod(len(areas[0].space), len(_VIEWS))
        if spare or len(areas) > 1 or not all("hidden" in x.input_spaces for x in pathways):
            raise InputError("Training needs one area of hidden units, a multiple of 8, for both pathways.")
        self.incoming = nn.Parameter(0.1 * torch.randn(units, self.shape[1:].numel()))
        self.offsets = nn.Parameter(torch.zeros(units))
        self.onward = nn.Parameter(torch.zeros(2, len(pathways[0].space), units))

    def forward(self, input_views: Tensor, unit_views: Tensor, whitening: Tensor) -> tuple[Tensor, ...]:
        """Their weights and biases, and each pathway's weights on them."""
        incoming = self.incoming.index_select(1, input_views.flatten()).view(self.shape[0], -1)
        onward = self.onward[:, unit_views].permute(0, 2, 3, 1).flatten(2)[..., None, None]
        biases = 3 * self.offsets.repeat_interleave(len(_VIEWS))
        return (incoming @ whitening).view(self.shape), biases, 0.25 * onward


def _mirrored(maps: Tensor, swap: bool, flip_x: bool, flip_y: bool) -> Tensor:
    maps = maps.flip([dim for dim, flip in ((-1, flip_x), (-2, flip_y)) if flip])
    return maps.mT if swap else maps


def _mirrored_channels(space: FeatureSpace, swap: bool, flip_x: bool, flip_y: bool) -> Tensor:
    """For each channel, the one in its row that `_mirrored` turns into it."""
    table = space.preferred.view(*space.shape, 2)
    sources = (table.flip(-1) if swap else table) * torch.tensor([1 - 2 * flip_x, 1 - 2 * flip_y])
    columns = torch.cdist(sources, table).argmin(2)
    return (columns + space.shape[1] * torch.arange(space.shape[0])[:, None]).flatten()
