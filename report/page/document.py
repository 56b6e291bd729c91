"""The report as one self-contained HTML page."""

import base64
import io
import json
import platform
import re
import urllib.parse
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

import jinja2

from chromadb_music.corpus import CorpusError
from chromadb_music.corpus.views import setting_text
from chromadb_music.report.figures import GALLERY, draw, write
from chromadb_music.report.page.datasets import MOST_FRAMES, datasets, packed
from chromadb_music.report.page.music import PackedMusic, pack_music
from chromadb_music.report.sections import EVERYTHING, SOLID_LENGTH, build, corpus_warnings, findings, status_advice
from chromadb_music.report.tables import Row, Source, Table

_FOLDER = Path(__file__).parent
_MOST_ROWS = 1500
_OWN_PLACE = ("cautions", "summary", "settings", "problems", "richness")
# Each after those that it imports.
_SCRIPTS = ("dom", "store", "tables", "plots", "player", "chromagram", "views", "search", "main")


@dataclass
class _Picture:
    name: str
    caption: str
    svg: str = ""
    size: tuple[float, float] = (0, 0)
    points: list[tuple[float, float, str, str]] = field(default_factory=list)


def render(source: Source, contents: bool) -> str:
    source.snapshot.keep("nearest_composers", "typical_codewords", "_jackknife")
    # Drawing keeps one core busy, so the rest is queried meanwhile.
    with ThreadPoolExecutor(2 if source.database.has_room_for_two_queries() else 1) as pool:
        building = pool.submit(build, source, EVERYTHING)
        exploring = pool.submit(_explorable, source, contents)
        pictures = [_picture(source, name) for name in GALLERY if contents or name != "chromagram"]
        tables, (data, music, limits) = building.result(), exploring.result()
    for name, table in tables.items():
        _lengthen(table, name, source)
    cautions = corpus_warnings(source) + [
        f"{row['problem'].capitalize()}: {row['count']:,} of {row['out_of']:,} {row['unit']}. {row['effect']}"
        for row in tables["cautions"].rows
    ]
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
        fingerprint=source.rows(
            "select sha256(coalesce(string_agg(content_hash, '' order by content_hash), '')) as digest from pieces"
        )[0]["digest"],
        link_for=_link_for if data else lambda *_: None,
        data=data,
        music=music,
        limits=limits,
        script=_script(),
    )


def _explorable(source: Source, contents: bool) -> tuple[str, str, list[str]]:
    """The packed datasets, the packed music, and what was left out of them."""
    if not source.snapshot.is_current:
        return (
            "",
            "",
            [
                "This database is from an earlier release. `chromadb config` upgrades it, and the page can "
                "then open composers and pieces."
            ],
        )
    sets = datasets(source, contents)
    listed, total = sets["pieces"]["columns"], source.summary()["pieces"]
    music = pack_music(source, listed["piece_id"], listed["tokens"]) if contents else PackedMusic()
    telling = "It keeps each composer's richest and poorest first."
    limits = [] if contents else ["The music of the pieces was left out of this page."]
    if len(listed["piece_id"]) < total:
        limits.append(f"The page lists {len(listed['piece_id']):,} of {total:,} pieces. {telling}")
    if contents and len(music.index) < total:
        limits.append(
            f"The page has room for {MOST_FRAMES:,} frames, and holds the music of {len(music.index):,} pieces. "
            f"{telling}"
        )
    if len(music.keys) < len(music.index):
        limits.append(
            f"To be written quickly, it has local keys for only {len(music.keys):,} pieces. {telling} "
            "With `transpose_to=local` set, all have them."
        )
    data = {"sets": sets, "index": music.index, "bars": music.bars, "keys": music.keys, "settings": source.settings}
    data |= {"fit": source.fit("pieces"), "limits": limits, "solidLength": SOLID_LENGTH}
    return packed(json.dumps(data, separators=(",", ":")).encode()), packed(music.frames), limits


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
        table.excerpt = (table.excerpt or table.rows if name == "richness" else table.rows)[:_MOST_ROWS]
        if len(table.rows) > _MOST_ROWS:
            command = source.command(f"report {name} --format csv")
            table.notes.append(f"The first {_MOST_ROWS:,} of {len(table.rows):,} rows. For all: `{command}`")


def _link_for(column: str, row: Row) -> str | None:
    if column in ("composer", "other_composer") and row.get("scope") != "corpus":
        return _composer_link(row[column])
    if column in ("note_names", "bits") and "codeword" in row:
        return f"#codeword/{row['codeword']}"
    if column in ("title", "path") and "piece_id" in row:
        return f"#piece/{row['piece_id']}"
    return f"#by/{urllib.parse.quote(row['tag'], safe='')}" if column == "tag" else None


def _composer_link(name: str) -> str:
    return f"#composer/{urllib.parse.quote(name, safe='')}"


def _script() -> str:
    """The modules as one script, since a page in one file has nothing to import from."""
    text = "\n".join((_FOLDER / "scripts" / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS)
    return re.sub(r"(?ms)^import .*?;\n|^export ", "", text)


def _picture(source: Source, name: str) -> _Picture:
    try:
        plot = draw(source, name)
    except CorpusError as reason:
        return _Picture(name, f"No figure of {name.replace('_', ' ')}. {reason}")
    stream = io.BytesIO()
    write(plot.figure, stream, "svg", dpi=150)
    width, height = plot.figure.get_size_inches() * 72
    points = []
    for axes, x, y, composer, text in plot.hotspots:
        across, up = (axes.transData + plot.figure.transFigure.inverted()).transform((x, y))
        points.append((round(across * width, 1), round((1 - up) * height, 1), _composer_link(composer), text))
    return _Picture(name, GALLERY[name][1], base64.b64encode(stream.getvalue()).decode(), (width, height), points)
