"""What to compile, and where its code comes from: the cache, the package, or the compiler."""

import json
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ...frontend.plan import Plan
from ...frontend.source import Source
from ...runtime import cache, jit
from . import quick_import
from .headroom import headroom, spare_first_collection

PRELOWERED = Path(__file__).with_name("prelowered")
"""A built package keeps the LLVM IR of the shipped programs here. A checkout has none."""


class Recipe(NamedTuple):
    source: Source
    plan: Plan
    aliases: Mapping[str, str]
    """Rebinds the program's `type` names."""
    only_entry: str | None = None
    """The one function that will be called, if that is known."""

    @property
    def ingredients(self) -> list[str]:
        rebound = repr(sorted(self.aliases.items()))
        return [*self.source.ingredients, self.plan.shape, rebound, self.only_entry or ""]


class Lowered(NamedTuple):
    manifest: dict[str, Any]
    llvm_ir: str


def _prelowered_path(recipe: Recipe) -> Path:
    """The name covers all that the IR depends on, so a stale file is never found."""
    return PRELOWERED / cache.portable_key(recipe.ingredients)


def save_prelowered(recipe: Recipe, lowered: Lowered) -> None:
    PRELOWERED.mkdir(exist_ok=True)
    _prelowered_path(recipe).write_bytes(zlib.compress(json.dumps(lowered).encode()))


def _lowered(recipe: Recipe) -> Lowered:
    try:
        packed = _prelowered_path(recipe).read_bytes()
        return Lowered(*json.loads(zlib.decompress(packed)))
    except (OSError, zlib.error):
        pass
    lowered = quick_import.compiler().lower(recipe)
    spare_first_collection()
    return lowered


def object_code(recipe: Recipe) -> cache.Entry:
    with headroom():
        key = cache.key(recipe.ingredients)
        if (entry := cache.read(key)) is None:
            manifest, llvm_ir = _lowered(recipe)
            code, needed = jit.compile_object(llvm_ir)
            entry = cache.Entry({**manifest, "needed": needed}, code)
            cache.write(key, entry)
        return entry
