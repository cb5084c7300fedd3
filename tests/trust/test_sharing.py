"""No parallel region of a shipped or example program has a race."""

from pathlib import Path

import pytest
from ogc.api.running.compiler import choices_of
from ogc.frontend.plan import Plan
from ogc.frontend.source import Source
from trust.generated import SOAK
from trust.sharing import verify_sharing

ROOT = Path(__file__).parents[2]
PROGRAMS = sorted([*ROOT.glob("apps/*.gt"), *ROOT.glob("examples/*.gt")])
IN_EVERY_FORM = ("sssp", "kcore", "bfs", "both_ways")


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)
def test_every_shared_access_is_atomic_or_alone(path):
    source, plans = Source.read(path), [Plan()]
    for label, choices in (
        choices_of(source, {}).items() if SOAK or path.stem in IN_EVERY_FORM else ()
    ):
        for loop in choices.loops:
            named = zip(("priority_update", "direction"), loop, strict=True)
            plans.append(Plan.labelled({label: {name: value for name, value in named if value}}))
    for plan in plans:
        regions = [op for op in verify_sharing(source, plan).walk() if op.name == "omp.parallel"]
        assert regions or path.stem in ("searches", "climb")  # which only others run
