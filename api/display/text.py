"""Names and numbers as people read them."""


def printable(name: object, width: int | None = None) -> str:
    """A name from a file, with nothing left in it that could steer a terminal."""
    text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(name))
    return text if width is None or len(text) <= width else f"{text[: width - 3]}..."


def figure(number: object) -> str:
    """Integers in full, and floats without the noise that adding them up leaves."""
    text = str(number)
    return text if text.lstrip("-").isdigit() else f"{float(text):.10g}"


def counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"
