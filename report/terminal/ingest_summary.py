"""The closing summary of an ingest."""

import shlex

from rich.console import Console
from rich.text import Text

from chromadb_music.corpus import Corpus, IngestSummary
from chromadb_music.report.sections import corpus_warnings, label_notes, status_advice
from chromadb_music.report.tables import Source, counted, printable
from chromadb_music.report.terminal.printing import print_note

# The chords of fewer take a few seconds.
_MANY_PIECES = 500


def print_ingest_summary(console: Console, notices: Console, corpus: Corpus, summary: IngestSummary) -> None:
    source = Source(corpus)
    counts = {name: getattr(summary, name) for name in ("added", "changed", "moved", "removed", "unchanged")}
    counts |= {"unchanged": summary.unchanged - summary.reread, "read again": summary.reread}
    done = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
    console.print(
        Text(f"{done or 'No music was read'}. The database holds {counted(sum(summary.statuses.values()), 'file')}.")
    )
    for status, count, advice in status_advice(source, summary.statuses):
        console.print(Text(f"{count:>7,} {status}", style="bold"))
        if status != "analysed":
            print_note(console, advice, indent=" " * 8)

    (other,) = source.rows(
        "select (select count(*) from pieces where refusal is null and read_detail is not null) as repaired, "
        "(select count(*) from composers where birth is null or death is null) as undated"
    )
    notes = [
        (summary.other_files, "Passed over as not music: {}.", "file"),
        (summary.missing, "Gone from the disk but still counted: {}. Add --prune to remove them.", "piece"),
        (
            other["repaired"],
            f"Read with repairs or doubts: {{}}. See `{_braced(source.command('report problems'))}`",
            "file",
        ),
        (
            other["undated"],
            f"Without dates: {{}}. See `{_braced(source.command('report composers'))}`",
            "composer",
        ),
    ]
    for count, text, noun in notes:
        if count:
            print_note(notices, text.format(counted(count, noun)))
    for row in source.rows(
        "select root, count(*) as files from pieces where movements > 1 and movement is null group by 1 order by 1"
    ):
        command = source.command(f"ingest {shlex.quote(row['root'])} --split-movements")
        print_note(
            notices,
            f"{counted(row['files'], 'file')} seem{'s' * (row['files'] == 1)} to hold several movements, which share "
            f"one key in the analysis. To make each a piece: `{command}`",
        )
    for note in label_notes(source):
        print_note(notices, note)
    for notice in [*summary.notices, *corpus_warnings(source)]:
        notices.print(Text(printable(notice)), soft_wrap=True)
    if summary.statuses.get("analysed", 0) >= _MANY_PIECES and not source.snapshot.is_cached("chords"):
        print_note(
            notices,
            "The views of chords and local keys take minutes and much memory here, even with a LIMIT. Before you open "
            f"them in another tool: `{source.command('config --cache-chords')}`",
        )
    if "analysed" in summary.statuses:
        print_note(notices, f"Next: `{source.command('report')}`")


def _braced(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")
