"""The bars that a range such as 5-12 means."""

import re
from typing import Any

from chromadb_music.corpus.outcomes import CorpusError, UsageError

Row = dict[str, Any]


def in_bars(rows: list[Row], bars: str) -> list[Row]:
    """From the first bar in the range until one leaves it, since a score may number its bars anew."""
    span = re.fullmatch(r"\s*(\d+)\s*(?:([-–:])\s*(\d*))?\s*", bars)
    if not span:
        raise UsageError(f"{bars!r} is not a range of bars such as 5-12, 5 or 5-.")
    first, last = int(span[1]), float(span[3] or "inf") if span[2] else int(span[1])
    chosen, number = [], 0
    for row in rows:
        if digits := re.match(r"\d+", row["bar"]):  # a bar such as X1 goes with the one before
            number = int(digits[0])
        if first <= number <= last:
            chosen.append(row)
        elif chosen:
            break
    if not chosen:
        raise CorpusError(f"The piece has no bar in {bars}. It sounds from bar {rows[0]['bar']} to {rows[-1]['bar']}.")
    return chosen
