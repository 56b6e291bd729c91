"""The figures as the page holds them: SVG, with the points that answer to the pointer."""

import base64
import io
from dataclasses import dataclass, field

from chromadb_music.corpus import CorpusError
from chromadb_music.report.figures import GALLERY, draw, write
from chromadb_music.report.page.links import composer_link
from chromadb_music.report.tables import Source


@dataclass
class Picture:
    name: str
    caption: str
    svg: str = ""
    size: tuple[float, float] = (0, 0)
    points: list[tuple[float, float, str, str]] = field(default_factory=list)


def draw_pictures(source: Source, contents: bool) -> list[Picture]:
    return [_picture(source, name) for name in GALLERY if contents or name != "chromagram"]


def _picture(source: Source, name: str) -> Picture:
    try:
        plot = draw(source, name)
    except CorpusError as reason:
        return Picture(name, f"No figure of {name.replace('_', ' ')}. {reason}")
    stream = io.BytesIO()
    write(plot.figure, stream, "svg", dpi=150)
    width, height = plot.figure.get_size_inches() * 72
    points = []
    for axes, x, y, composer, text in plot.hotspots:
        across, up = (axes.transData + plot.figure.transFigure.inverted()).transform((x, y))
        points.append((round(across * width, 1), round((1 - up) * height, 1), composer_link(composer), text))
    return Picture(name, GALLERY[name][1], base64.b64encode(stream.getvalue()).decode(), (width, height), points)
