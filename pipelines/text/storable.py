"""Text from a file, made fit to store and to show."""

import re

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def storable(text: str, longest: int = 4000) -> str:
    """Arrow refuses a lone surrogate, and pandas ends a text at a NUL."""
    return _UNSTORABLE.sub("\ufffd", text[:longest]) + "…" * (len(text) > longest)
