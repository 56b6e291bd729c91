"""The report as one self-contained HTML page."""

import platform
import re
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

import jinja2

from chromadb_music.corpus import FORMULA_START
from chromadb_music.corpus.views import setting_text
from chromadb_music.report.page.explorer import start_exploring
from chromadb_music.report.page.links import link_for
from chromadb_music.report.sections import EVERYTHING, build, corpus_warnings, findings, origin_note, status_advice
from chromadb_music.report.tables import Source, Table

_FOLDER = Path(__file__).parent
_MOST_ROWS = 1500
_OWN_PLACE = ("cautions", "summary", "settings", "problems", "richness")
# Each after those that it imports.
_SCRIPTS = (
    *("dom", "store", "saving", "tables", "points", "plots", "player", "patterns", "hits", "strip", "system"),
    *("chromagram", "parts", "places", "piece", "views", "search", "main"),
)


def render(source: Source, contents: bool) -> str:
    source.snapshot.keep("nearest_composers", "typical_codewords", "group_stats", "piece_tags", "piece_richness")
    # Drawing keeps one core busy, so the rest is queried meanwhile.
    with ThreadPoolExecutor(2 if source.database.has_room_for_two_queries() else 1) as pool:
        building = pool.submit(build, source, EVERYTHING)
        exploring = start_exploring(source, contents, pool)
        from chromadb_music.report.page.pictures import draw_pictures  # Matplotlib takes half a second to import

        pictures = draw_pictures(source, contents)
        tables, (packed, limits) = building.result(), exploring()
    for name, table in tables.items():
        _lengthen(table, name, source)
    cautions = (
        source.filter_notes
        + corpus_warnings(source)
        + [
            f"{row['problem'].capitalize()}: {row['count']:,} of {row['out_of']:,} {row['unit']}. {row['effect']}"
            for row in tables["cautions"].rows
        ]
    )
    settings = " ".join(f"{name}={setting_text(value)}" for name, value in source.settings.items())

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    return environment.get_template("report.html").render(
        name=source.corpus.path.stem,
        findings=findings(source),
        cautions=cautions + tables["cautions"].notes,
        pictures=pictures,
        tables=tables,
        results=[name for name in tables if name not in _OWN_PLACE],
        statuses=status_advice(source, source.statuses()),
        commands=[
            source.command(words) for words in ("ingest FOLDER", f"config {settings}", "report --html report.html")
        ],
        versions={"Python": platform.python_version()}
        | {package: version(package) for package in ("chromadb-music", "duckdb", "numba", "matplotlib")},
        database=source.rows("select format_version, checksum from chromadb_format")[0],
        origin=origin_note(source),
        link_for=link_for if packed else lambda *_: None,
        packed=packed,
        formula_start=FORMULA_START,
        limits=limits,
        script=_script(),
    )


def _lengthen(table: Table, name: str, source: Source) -> None:
    """The page can filter and scroll, so it shows more than a screen does, though nothing stale."""
    if table.excerpt != [] and name not in (
        "cautions",
        "fits",
        "codewords",
        "rank-frequency",
        "pieces",
        "piece-trends",
    ):
        if table.excerpt is None or (name != "richness" and len(table.excerpt) < len(table.rows)):
            table.excerpt = table.rows
        table.excerpt = table.excerpt[:_MOST_ROWS]
        if len(table.rows) > _MOST_ROWS:
            command = source.command(f"report {name} --format csv")
            table.notes.append(f"The first {_MOST_ROWS:,} of {len(table.rows):,} rows. For all: `{command}`")


def _script() -> str:
    """The modules as one script, since a page in one file has nothing to import from."""
    text = "\n".join((_FOLDER / "scripts" / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS)
    return re.sub(r"(?ms)^import .*?;\n|^export ", "", text)
