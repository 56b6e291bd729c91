"""The report as one self-contained HTML page."""

import base64
import io
import platform
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

import jinja2

from chromadb_music.corpus import CorpusError
from chromadb_music.corpus.views import setting_text
from chromadb_music.report.figures import GALLERY, draw, write
from chromadb_music.report.sections import (
    SECTIONS,
    build,
    corpus_warnings,
    findings,
    short_composer_advice,
    status_advice,
)
from chromadb_music.report.tables import Source

_MOST_ROWS = 1500
_OWN_PLACE = ("summary", "settings", "problems")


@dataclass
class _Picture:
    name: str
    caption: str
    svg: str = ""
    size: tuple[float, float] = (0, 0)
    points: list[tuple[float, float, str]] = field(default_factory=list)


def render(source: Source, contents: bool) -> str:
    # Drawing keeps one core busy, so the tables are queried meanwhile.
    with ThreadPoolExecutor(1) as pool:
        building = pool.submit(build, source, SECTIONS)
        pictures = [_picture(source, name) for name in GALLERY]
        tables = building.result()
    for name, table in tables.items():
        # The page can filter and scroll, so it shows more than a screen does, though nothing stale.
        if table.excerpt != [] and name not in ("fits", "codewords", "rank-frequency"):
            table.excerpt = table.rows[:_MOST_ROWS]
            if len(table.rows) > _MOST_ROWS:
                command = source.command(f"report {name} --format csv")
                table.notes.append(f"The first {_MOST_ROWS:,} of {len(table.rows):,} rows. For all: `{command}`")
    cautions = [*corpus_warnings(source), short_composer_advice(source)]
    cautions += [tables[name].notes[0] for name in ("quality", "duplicates") if tables[name].excerpt]
    settings = " ".join(f"{name}={setting_text(value)}" for name, value in source.settings.items())

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    return environment.get_template("report.html").render(
        name=source.corpus.path.stem,
        findings=findings(source),
        cautions=list(filter(None, cautions)),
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
        fingerprint=source.rows(
            "select sha256(coalesce(string_agg(content_hash, '' order by content_hash), '')) as digest from pieces"
        )[0]["digest"],
    )


def _picture(source: Source, name: str) -> _Picture:
    try:
        plot = draw(source, name)
    except CorpusError as reason:
        return _Picture(name, f"No figure of {name.replace('_', ' ')}. {reason}")
    stream = io.BytesIO()
    write(plot.figure, stream, "svg", dpi=150)
    width, height = plot.figure.get_size_inches() * 72
    points = []
    for axes, x, y, text in plot.hotspots:
        across, up = (axes.transData + plot.figure.transFigure.inverted()).transform((x, y))
        points.append((round(across * width, 1), round((1 - up) * height, 1), text))
    return _Picture(name, GALLERY[name][1], base64.b64encode(stream.getvalue()).decode(), (width, height), points)
