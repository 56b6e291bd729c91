"""What a reader could not make sense of, and where."""

from itertools import islice

_BARS_NAMED = 5


class Doubts:
    def __init__(self) -> None:
        self._bars: dict[str, dict[str, None]] = {}

    def add(self, what: str, bar: object = None) -> None:
        bars = self._bars.setdefault(what, {})
        if bar is not None:
            bars[str(bar)[:20]] = None

    def worded(self) -> list[str]:
        return [what + _where(list(bars)) for what, bars in islice(self._bars.items(), 20)]


def _where(bars: list[str]) -> str:
    if not bars:
        return ""
    more = f" and {len(bars) - _BARS_NAMED:,} more" if len(bars) > _BARS_NAMED else ""
    return " in " + ", ".join(f"bar {bar}" for bar in bars[:_BARS_NAMED]) + more
