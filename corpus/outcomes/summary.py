"""What an ingest did."""

from collections.abc import Callable
from dataclasses import dataclass, field

# Called with the name of a stage, the work done and the work in all.
Progress = Callable[[str, int, int], None]


def no_progress(stage: str, done: int, total: int) -> None:
    """Show nothing."""


@dataclass(kw_only=True)
class IngestSummary:
    """Counts of pieces for this run, and `statuses` for the whole database after it."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    moved: int = 0
    removed: int = 0
    missing: int = 0
    """Gone from the disk but kept, because `prune` was off."""
    other_files: int = 0
    """Passed over in this run as not being music."""
    reread: int = 0
    """Of the unchanged ones, those read again by a newer reader or on request."""
    reattributed: int = 0
    """Stored before this run, and now under another composer."""
    statuses: dict[str, int] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
