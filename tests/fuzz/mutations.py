"""Changes to whole words, lines and fields, which get past a lexer as changes to bytes do not."""

import re

_PIECE = re.compile(rb'\s+|"[^"\n]*"|[A-Za-z_]\w*|[0-9][0-9.]*|->|[-+=!<>]=|.', re.DOTALL)
_EDGES = (0, 1, 2, 3, 255, 2**20, 2**31 - 1, 2**31, 2**32 - 1, 2**32, 2**63 - 1, 2**63, 2**64 - 1)
NUMBERS = [
    *(b"%d" % number for number in _EDGES),
    *b"-1 -0 007 0.5 1. 1e3 1e39 1e999 1e-999 -2147483648 -9223372036854775808".split(),
    b"9" * 330,
    b"9" * 5000,
]


def _kind(piece):
    start = piece[:1]
    return start.isspace(), start.isdigit(), start.isalpha() or start == b"_", start == b'"'


def _like(piece, pool, rng):
    return rng.choice([other for other in pool if _kind(other) == _kind(piece)] or pool)


def _change_word(data, other, words, rng):
    pieces = _PIECE.findall(data)
    at = rng.choice([i for i, piece in enumerate(pieces) if not piece.isspace()] or [0])
    old = pieces[at]
    match rng.randrange(8):
        case 0:
            pieces[at] = b""
        case 1:
            pieces[at] = rng.choice(words) + rng.choice([b"", b" "]) + old
        case 2:
            pieces[at] = rng.choice(words)
        case 3:
            pieces[at] = _like(old, [*words, *NUMBERS, *_PIECE.findall(other)], rng)
        case 4:
            pieces[at : at + 4] = pieces[at : at + rng.randint(1, 4)] * rng.choice([2, 3, 60])
        case _:
            nearby = pieces[max(0, at - 80) : at + 80]
            pieces[at] = _like(old, NUMBERS + nearby if old[:1].isdigit() else nearby, rng)
    return b"".join(pieces)


def _change_line(data, other, words, rng):
    lines = data.split(b"\n")
    at, to = rng.randrange(len(lines)), rng.randrange(len(lines))
    match rng.randrange(5):
        case 0:
            del lines[at]
        case 1:
            lines.insert(to, lines.pop(at))
        case 2:
            lines[to:to] = lines[at : at + rng.randint(1, 4)]
        case 3:
            lines.insert(to, rng.choice(words))
        case _:
            lines.insert(to, rng.choice(other.split(b"\n")))
    return b"\n".join(lines)


def _change_field(data, other, words, rng):
    width, at = rng.choice([1, 4, 8]), rng.randrange(len(data))
    at -= at % rng.choice([1, width])
    number = rng.choice([*_EDGES, rng.getrandbits(64), 0x7FF0 << 48]) % 256**width
    return data[:at] + number.to_bytes(width, "little") + data[at + width :]


def _cut(data, other, words, rng):
    return data[: rng.randrange(len(data))]


def mutate(data, other, words, rng):
    """`other` is an input to borrow from, and `words` are those of the language or format."""
    is_text = b"\0" not in data
    changes = [_change_word, _change_line, _change_field, _cut]
    for change in rng.choices(
        changes, (24, 16, 1, 1) if is_text else (2, 1, 16, 1), k=rng.choice([1, 1, 1, 2, 4])
    ):
        data = change(data or b" ", other, words, rng)
    return data
