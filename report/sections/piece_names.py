"""Names for pieces in a table that has no room for their paths."""

import re
from pathlib import PurePosixPath

from chromadb_music.report.tables import Row, Source

_LONGEST = 34
_MEANINGLESS = re.compile(r"(?i)score|(lc|sq)\d+|movement\d*|\d+")


def with_short_names(source: Source, rows: list[Row]) -> list[Row]:
    """Adds `piece`: the composer's last name, and the file's name or, if that says nothing, its title or folder."""
    ids = ", ".join(str(row["piece_id"]) for row in rows) or "null"
    titles = {row["piece_id"]: row["title"] for row in source.rows(f"from piece_titles where piece_id in ({ids})")}
    named = []
    for row in rows:
        file = PurePosixPath(row["path"])
        name = file.name
        if _MEANINGLESS.fullmatch(file.stem):
            title = titles[row["piece_id"]]
            name = f"{file.parent.name}/{file.name}" if title == file.stem else title
        name = name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…"
        named.append(row | {"piece": " ".join([*row["composer"].split()[-1:], name])})
    return named
