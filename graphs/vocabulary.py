"""What the name of a column or an attribute says about its values."""

import re
import unicodedata
from collections.abc import Sequence

_WEIGHT = "weights?|cost|length|distance|dist|duration|traveltime"
_UNIT = (
    "k?m|(kilo)?met(er|re)s?|mi|miles?|ft|feet|m?s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?"
    "|days?|usd|eur|euros?|gbp|dollars?|cents?"
)
_EXACT_WEIGHT = re.compile(f"(edge)?({_WEIGHT}|w)")
_WEIGHT_IN_UNITS = re.compile(f"(edge)?({_WEIGHT})(in)?({_UNIT})?")
_RIVAL = re.compile(f"time(in)?({_UNIT})?|km|miles|met(er|re)s|seconds|min(ute)?s|hours")
_MEASURE = re.compile(f"{_WEIGHT}|{_UNIT}|time|len|price|fare|toll|impedance|delay|latency")
_ROW_NUMBER = re.compile("(edge|link|row)?(id|index|no|nr)?|unnamed0|indexlevel0|key|osmid|[fg]id")

# Earlier pairs and names win.
_PLACES = (("lat|latitude", "lon|lng|long|longitude"), ("y|ycoord", "x|xcoord"))
_VERTEX = ("vertex", "node", "vertexid", "nodeid", "id", "osmid", "label", "name")


def words_of(name: str) -> list[str]:
    """In lower case: 'FromNode_ID' has three."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name))
    return re.findall(r"[^\W_]+", spaced.casefold())


def plain_name(name: str) -> str:
    return "".join(words_of(name))


def weight_names(names: Sequence[str]) -> list[str]:
    """Those named 'weight', or else like 'cost', or else like 'Length (m)'."""
    for pattern in ("weight", _EXACT_WEIGHT):
        if found := [name for name in names if re.fullmatch(pattern, plain_name(name))]:
            return found
    found = [name for name in names if _WEIGHT_IN_UNITS.fullmatch(plain_name(name))]
    return list(filter(starts_like_a_weight, found)) or found


def rivals_a_weight(name: str) -> bool:
    """Whether the whole name is a length or a time, as 'km' and 'time (s)' are."""
    return any(pattern.fullmatch(plain_name(name)) for pattern in (_WEIGHT_IN_UNITS, _RIVAL))


def starts_like_a_weight(name: str) -> bool:
    """True of 'cost_by_car', but also of 'weight_limit'."""
    return bool(re.fullmatch(_WEIGHT, "".join(words_of(name)[:1])))


def is_measure(name: str) -> bool:
    """Whether a word of the name speaks of a length, a time or a price."""
    return any(map(_MEASURE.fullmatch, [plain_name(name), *words_of(name)]))


def is_row_number(name: str) -> bool:
    """Whether the name is that of a row's own number, or blank as that of pandas' index is."""
    return bool(_ROW_NUMBER.fullmatch(plain_name(name)))


def place_columns(names: Sequence[str]) -> list[tuple[int, int]]:
    """The likeliest pairs of a latitude and a longitude, such as 'stop_lat' and 'stop_lon'."""
    words = list(map(words_of, names))
    pairs = []
    for patterns in _PLACES:
        latitudes, longitudes = (_by_other_words(words, pattern) for pattern in patterns)
        found = {
            rest: (at, longitudes[rest]) for rest, at in latitudes.items() if rest in longitudes
        }
        if () in found:
            return [found[()]]
        pairs = pairs or list(found.values())
    return pairs


def _by_other_words(words: list[list[str]], pattern: str) -> dict[tuple[str, ...], int]:
    """The columns with one word that fits `pattern`, by the rest of their names."""
    found = {}
    for at, name in enumerate(words):
        rest = tuple(word for word in name if not re.fullmatch(pattern, word))
        if len(rest) == len(name) - 1:
            found.setdefault(rest, at)
    return found


def vertex_columns(names: Sequence[str]) -> list[int]:
    """The columns that are named like a vertex, the likeliest first."""
    plain = list(map(plain_name, names))
    return [plain.index(name) for name in _VERTEX if name in plain]
