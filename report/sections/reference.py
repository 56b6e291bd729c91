"""Holds a piece or a few composers against the built-in reference."""

from chromadb_music.corpus.database import PRESETS
from chromadb_music.corpus.views import setting_text
from chromadb_music.report.sections.advice import SOLID_LENGTH
from chromadb_music.report.tables import Row, Source

# Fewer dated composers give no trend worth the name.
FEWEST_FOR_A_TREND = 5
_FEWEST_CONTEMPORARIES = 30
# These change no piece's or composer's own numbers.
_HARMLESS = ("chords_from", "analyst", "rarefaction_tokens", "min_composer_tokens", "assume_common_time")
_COVERAGE = (
    "The reference is mostly Josquin, Bach's chorales, Beethoven and songs of the 19th century; it has almost no "
    "opera, orchestral, popular or recent music."
)


def _preset(source: Source) -> str:
    return "careful" if source.settings["key_method"] == "model" else "paper"


def reference_note(source: Source) -> str:
    """What the reference is, and how its settings differ from this database's."""
    theirs = {f"{name}={setting_text(value)}" for name, value in PRESETS[_preset(source)].items()}
    ours = set(source.changed_settings())
    names = sorted({entry.partition("=")[0] for entry in ours ^ theirs}.difference(_HARMLESS))
    differing = ", ".join(f"{name}={setting_text(source.settings[name])}" for name in names)
    caution = f" It was made with the preset {_preset(source)}, but you have {differing}, so the two may not compare."
    return _COVERAGE + caution * bool(names)


def places_of(source: Source, piece_id: int) -> list[Row]:
    """One row, if the piece is analysed."""
    return source.rows("from _reference_places where piece_id = ? and preset = ?", piece_id, _preset(source))


def place_among_pieces(source: Source, piece_id: int) -> str | None:
    if not source.snapshot.is_current:
        return None
    for row in places_of(source, piece_id):
        text = (
            f"{row['richness']:+z.2f}, at percentile {100 * row['share_poorer']:.0f} of {row['pieces']:,} "
            "reference pieces"
        )
        if row["contemporaries"] >= _FEWEST_CONTEMPORARIES:
            text += (
                f", and at {100 * row['share_of_contemporaries']:.0f} of the {row['contemporaries']:,} within 50 years "
                f"of {row['year']:.0f}"
            )
        elif row["year"] is not None:
            text += f"; too few are from around {row['year']:.0f} to compare"
        return text + ". It is shorter than nearly all of them, so this says little" * bool(row["share_shorter"] < 0.01)
    return None


def needs_backdrop(source: Source) -> bool:
    return source.snapshot.is_current and source.trends()[0]["n"] < FEWEST_FOR_A_TREND


def backdrop(source: Source) -> dict[str, list[Row]]:
    """The composers to draw in grey, under their label."""
    rows = source.rows(f"from _known_composers where tokens >= {SOLID_LENGTH} order by composer")
    published = [row for row in rows if row["source"] == "published"]
    return {
        f"the paper's ({len(published)} of its 76 have a printed L and V)": published,
        f"reference scores, preset {_preset(source)}": [row for row in rows if row["source"] == _preset(source)],
    }


def reference_pieces(source: Source) -> list[Row]:
    return source.rows(
        "select tokens, types, year, richness from reference_pieces where preset = ? order by all", _preset(source)
    )
