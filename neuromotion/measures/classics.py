"""What the battery reads from a percept of the classic displays. Each is 0 where there is no effect."""

import math

import torch
from torch import Tensor

from neuromotion.circuit import Percept
from neuromotion.measures.fields import STILL_BELOW_PX, distance_to
from neuromotion.measures.percepts import flow_of
from neuromotion.stimuli import Stimulus
from neuromotion.stimuli.shapes import polar


def upright(flow: Tensor, display: Stimulus) -> Tensor:
    """(2, ...) as (rightward, upward) of the display before it was turned or mirrored."""
    axes = torch.tensor([polar(1, display.on_screen_deg(angle)) for angle in (0, 90)])
    return torch.einsum("ac,c...->a...", axes.to(flow), flow)


def mean_velocity(percept: Percept, display: Stimulus, where: Tensor, pair: int = -1) -> tuple[float, float]:
    right, up = upright(flow_of(percept, pair)[:, where].mean(1), display).tolist()
    return right, up


def direction_deg(velocity: tuple[float, float]) -> float:
    """NaN if it is too slow to have one."""
    return math.degrees(math.atan2(*velocity[::-1])) if math.hypot(*velocity) >= STILL_BELOW_PX else math.nan


def slowing(percept: Percept, display: Stimulus) -> float:
    """How much slower the first patch seems, as a share of the second's speed. Both must move forward."""
    first, second = (
        mean_velocity(percept, display, display.masks[name][-2])[0] for name in ("first", "second")
    )
    return 1 - first / second if min(first, second) >= STILL_BELOW_PX else math.nan


def slip_deg(percept: Percept, display: Stimulus) -> float:
    """From the true direction towards the normal of the long axis, which points down; NaN beyond that."""
    slip = -direction_deg(mean_velocity(percept, display, display.contours["rhombus"][-2]))
    return slip if slip <= 60 else math.nan


def plaid_turn_deg(percept: Percept, display: Stimulus) -> float:
    """How far the first pair's direction lies from the last's, towards the components; 0 unless that ends true."""
    first, last = (
        direction_deg(mean_velocity(percept, display, display.masks["pattern"][0], x)) for x in (0, -1)
    )
    return first - last if abs(last) <= 15 and abs(first) <= 80 else 0.0


def forward_share(percept: Percept, display: Stimulus) -> float:
    """The mean cosine with the true direction over the later half of the clip; flow that stands still counts 0."""
    pairs = len(display.flow)
    flows = upright(torch.stack([flow_of(percept, pair) for pair in range(pairs // 2, pairs)], 1), display)
    speeds_px = flows.norm(dim=0)
    return float((flows[0] / speeds_px).where(speeds_px >= STILL_BELOW_PX, 0).mean())


def backward_share(percept: Percept, display: Stimulus) -> float:
    return max(-forward_share(percept, display), 0.0)


def creep_px(percept: Percept, display: Stimulus) -> float:
    """The backward speed on the last pair, in pixels per frame."""
    return max(-mean_velocity(percept, display, display.masks["texture"][-2])[0], 0.0)


def lean_deg(percept: Percept, display: Stimulus) -> float:
    """Of the patch's inner part, from upward, away from the surround's drift; NaN beyond 45 degrees."""
    depth_px = distance_to(display.masks["surround"][-2])
    lean = direction_deg(mean_velocity(percept, display, depth_px >= depth_px.max() / 3)) - 90
    return lean if abs(lean) <= 45 else math.nan
