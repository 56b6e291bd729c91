"""Where a cell of a table, or a point of a figure, leads within the page."""

import urllib.parse

from chromadb_music.report.tables import Row


def link_for(column: str, row: Row) -> str | None:
    if column in ("composer", "other_composer") and row.get("scope") != "corpus":
        return composer_link(row[column])
    if column in ("note_names", "bits") and "codeword" in row:
        return f"#codeword/{row['codeword']}"
    if column in ("title", "path") and "piece_id" in row:
        return f"#piece/{row['piece_id']}"
    return f"#by/{urllib.parse.quote(row['tag'], safe='')}" if column == "tag" else None


def composer_link(name: str) -> str:
    return f"#composer/{urllib.parse.quote(name, safe='')}"
