"""Chooses the columns of a table of edges, and reads them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..labels import Labels
from ..vocabulary import plain_name, weight_names
from ..warning import warn
from .advice import either_direction, option, setting
from .directions import (
    BACKWARD,
    BOTH,
    FORWARD,
    TwoCosts,
    are_mirrored,
    direction_columns,
    two_costs,
)
from .headings import choose_ends, numbered, numbered_ends, same_names
from .layout import Column
from .names import distinct_texts
from .options import Options
from .table import Table
from .units import MISSING, notation_of
from .weights import choose_weight, numbered_weight_column

_UNIX_TIME = re.compile(r"([6-9][0-9]{8}|1[0-9]{9})([0-9]{3})?")


class EdgeRows(NamedTuple):
    labels: Labels
    ends: list[np.ndarray]
    ways: np.ndarray | None  # None where the table does not say
    weights: list[np.ndarray]  # none, one, or one for each way
    amounts: dict[int, np.ndarray]  # by column


class EdgeColumns:
    """What each column of a table means."""

    def __init__(self, table: Table, options: Options) -> None:
        self._table, self._options = table, options
        header = table.header
        self.ends = choose_ends(header, options) if header else numbered_ends(table.width, options)
        # The first values of the columns that have no meaning yet.
        self.spare = {
            at: table.sample(at)
            for at in range(table.width)
            if at not in self.ends and (header is None or header[at])
        }
        self._directions = [
            found for found in direction_columns(header, self.spare) if not self._is_asked(found.at)
        ]
        pairs = [
            pair
            for pair in two_costs(header or [], self.spare if header else [])
            if _are_amounts(self.spare[pair.backward]) and not self._is_asked(pair.backward)
        ]
        for at in [found.at for found in self._directions] + [pair.backward for pair in pairs]:
            self.spare.pop(at, None)
        self._weight = self._named_weight(header, pairs) if header else self._numbered_weight()
        self._costs = self._pair_that_states_ways(pairs)
        if options.directed is not None:
            self._directions = []

    def _is_asked(self, at: int) -> bool:
        """Whether the caller wants this column for the weight."""
        weight, header = self._options.weight, self._table.header
        return numbered(weight) == at or bool(header and same_names([header[at]], str(weight)))

    def _named_weight(self, header: list[str], pairs: list[TwoCosts]) -> Column | None:
        options = self._options
        paired = {header[p.forward]: p.stem for p in pairs if p.forward is not None}
        # A pair stands under the name that it shares, and is meant for routing.
        names = {paired.get(header[at], header[at]): header[at] for at in self.spare}
        found = [names[name] for name in weight_names(list(names))]
        if options.weight is None and len(found) == 1 and found[0] in paired:
            options = replace(options, weight=found[0])
        at = choose_weight(header, self.spare, options, "column")
        return None if at is None else self._table.amounts(at, "weight")

    def _numbered_weight(self) -> Column | None:
        table, options = self._table, self._options
        found = numbered_weight_column(table.width, options, self.ends)
        if not found:
            return None
        at = found[0].index
        if options.weight is not None:
            return table.amounts(at, "weight")
        if at not in self.spare and table.width == at + 1:
            return None
        sample = table.sample(at)
        advice = (
            f"{option('weight')} gives the number of the column, and "
            f"{setting('weight', False)} counts edges"
        )
        if not any(re.search(r"[0-9{]|^[-+]?(inf|nan)", field, re.I) for field in sample):
            warn(f"column {at + 1} holds no numbers, so every edge weighs 1; {advice}")
            return None
        if len(set(sample)) > 2 and all(map(_UNIX_TIME.fullmatch, sample)):
            warn(f"column {at + 1} was taken for the weight, but looks like Unix time; {advice}")
        elif max(self.ends) > 1 and (min(self.ends) != at - 2 or table.width > at + 1):
            warn(f"column {at + 1} was taken for the weight, as it follows the ends; {advice}")
        return Column(at, "weight", "amount")

    def _pair_that_states_ways(self, pairs: list[TwoCosts]) -> list[int]:
        """That of the weight, or else pgRouting's; a blank toll, say, closes no road."""
        weight = self._weight.index if self._weight else -1
        stating = [pair for pair in pairs if pair.forward == weight]
        stating += [pair for pair in pairs if pair.stem == "cost"]
        if pairs and not stating and not self._directions and self._options.directed is None:
            warn(
                f"column {self._table.title(pairs[0].backward)} seems to weigh the way back, but "
                f"each row was read as one-way; {either_direction()}"
            )
        return [
            at for pair in stating[:1] for at in (pair.forward, pair.backward) if at is not None
        ]

    def read(self, more: Sequence[Column] = ()) -> EdgeRows:
        """`more` are further columns of amounts."""
        table, weight = self._table, self._weight
        costs = self._costs
        wanted = {column.index: column for column in [*more, *([weight] if weight else [])]}
        wanted |= {at: table.amounts(at, "cost", blank="-1") for at in costs}
        texts = [Column(found.at, "direction", "text") for found in self._directions]
        ends = [Column(self.ends[0], "source", "name"), Column(self.ends[1], "target", "name")]
        found = table.read([*ends, *texts, *wanted.values()])
        labels, positions = table.number(found.pop(0), found.pop(0))
        amounts = dict(zip(wanted, found[len(texts) :], strict=True))

        ways = self._stated_ways(found[: len(texts)], positions)
        if costs:  # a negative or blank one closes its way
            there, back = ((amounts[at] >= 0).astype(np.int8) for at in costs)
            ways = (there * FORWARD | back * BACKWARD) & (BOTH if ways is None else ways)
        weighing = [] if weight is None else costs if weight.index in costs else [weight.index]
        self._give_account(weighing, [found.at for found in self._directions] + costs)
        return EdgeRows(labels, positions, ways, [amounts[at] for at in weighing], amounts)

    def _stated_ways(self, columns: list[Any], ends: list[np.ndarray]) -> np.ndarray | None:
        if not columns:
            return None
        stated = []
        for direction, pieces in zip(self._directions, columns, strict=True):
            values, codes = distinct_texts(pieces)
            stated.append(direction.ways(values, has_two_costs=bool(self._costs))[codes])
        if any((ways != stated[0]).any() for ways in stated[1:]):
            first, *others = (direction.title for direction in self._directions)
            warn(
                f"the direction was taken from column {first}, and {' or '.join(others)} "
                f"disagrees; {either_direction()}"
            )
        # OSMnx marks a street as two-way, and still gives each way a row with its own weights.
        is_osmnx = {"key", "reversed"} & set(map(plain_name, self._table.header or []))
        if is_osmnx and are_mirrored([column[stated[0] == BOTH] for column in ends]):
            return None
        return stated[0]

    def _give_account(self, weights: list[int], directions: list[int]) -> None:
        roles = {
            "source": self.ends[:1],
            "target": self.ends[1:],
            "weight": weights,
            "direction": directions,
        }
        self._options.account["columns"] = ", ".join(
            f"{role} {' and '.join(map(self._table.title, columns)) or 'none'}"
            for role, columns in roles.items()
        )


def _are_amounts(sample: list[str]) -> bool:
    return notation_of(sample) is not None or set(sample) <= set(MISSING)
