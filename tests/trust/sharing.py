"""Lower a program part of the way, and check its parallel regions for races."""

from ogc.frontend.irgen import translate
from ogc.lowering.pipeline import PIPELINE
from ogc.lowering.verify_sharing import VerifySharing
from xdsl.context import Context


def verify_sharing(source, plan):
    """Once with the program's own accesses in sight, and once with all loads and stores."""
    module, _ = translate(source, plan, {})
    for step in PIPELINE:
        if step.name not in ("select-batches", "vectorize-edges", "vectorize-arrays"):
            step.apply(Context(), module)
        if step.name in ("lower-par-fors", "lower-containers"):
            VerifySharing().apply(Context(), module)
        if step.name == "lower-containers":
            return module
