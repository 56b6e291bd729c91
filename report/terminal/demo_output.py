"""What the demo prints."""

import shlex
import shutil
import sys
from pathlib import Path

from rich.console import Console
from rich.text import Text

from chromadb_music.report.sections import trend_sentence
from chromadb_music.report.tables import Source, Table, columns
from chromadb_music.report.terminal.printing import print_note, print_table

_NEXT = {
    "What sets Beethoven's harmony apart?": "show Beethoven",
    "Where are the Neapolitan sixths?": 'find "bII6 V"',
    "Is Bach's harmony richer in minor keys?": "compare composer=Bach,mode=minor composer=Bach,mode=major",
}


def _program() -> str:
    """As it was typed, if it is not on the PATH, as after `make demo`."""
    is_elsewhere = Path(sys.argv[0]).stem == "chromadb" and not shutil.which("chromadb")
    return shlex.quote(sys.argv[0]) if is_elsewhere else "chromadb"


def print_demo(console: Console, source: Source) -> None:
    corpus = source.summary()
    console.print(Text(trend_sentence(source) or "There is no trend: too few composers were read.", style="bold"))
    print()
    fitted = sorted((row for row in source.composers() if row["rank"]), key=lambda row: row["year"])
    shown = columns("composer", "year||.0f", "tokens|beats|,", "types|pitch sets|,", "richness||+z.2f")
    notes = [
        "Richness is how many different sets of pitch classes a composer uses, allowing for the amount of music.",
        "The corpus is every score of several parts by a named, dated composer that music21 ships: "
        f"{corpus['pieces']:,} "
        f"pieces by {corpus['composers']} composers, of whom these have enough music. The settings are the preset "
        f"careful: {', '.join(source.changed_settings())}.",
    ]
    print_table(console, Table("", shown, [row | {"rank": None} for row in fitted]))
    for note in notes:
        print()
        print_note(console, note)
    print()
    for question, command in _NEXT.items():
        print_note(console, f"{question} `{source.command(command).replace('chromadb', _program(), 1)}`")
    print()
    print_note(
        console,
        "So few composers show the method and prove little. The scores come from music21 (Michael Scott Asato Cuthbert "
        "and contributors); each file names its encoders and terms.",
    )
