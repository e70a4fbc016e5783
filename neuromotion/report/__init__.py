"""Pictures, and the self-contained HTML pages that hold them."""

from neuromotion.report.colours import flow_to_rgb
from neuromotion.report.diagram import circuit_svg

__all__ = ["circuit_svg", "flow_to_rgb"]
