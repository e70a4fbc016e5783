"""Pictures, and the self-contained HTML pages that hold them."""

from neuromotion.report.colours import flow_to_rgb

__all__ = ["flow_to_rgb"]
