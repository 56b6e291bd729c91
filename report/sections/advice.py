"""What to tell the user about files left out, fits that cannot be made and numbers that may mislead."""

from collections.abc import Mapping

from chromadb_music.corpus import demo_root, outdated_scores
from chromadb_music.report.sections.labels import unknown_analyst
from chromadb_music.report.tables import Source, counted

# The shortest composer whose length the paper prints has 3,008 tokens.
SOLID_LENGTH = 3000


def status_advice(source: Source, statuses: Mapping[str, int]) -> list[tuple[str, int, str]]:
    """For each status that occurs: its count, and what it means or what to do."""
    problems = f"`{source.command('report problems')}`"
    advice = {
        "analysed": "In the results.",
        "duplicate": "Each repeats another file of its composer, which is counted once. Nothing to do.",
        "no_time_signature": "Left out, as in the paper, since the beat is unknown{whose}. To read them as 4/4: "
        f"`{source.command('config assume_common_time=true')}`",
        "no_pitched_notes": "Left out: no notes.",
        "too_short": "Left out: under min_piece_tokens, or nothing sounds above the threshold. "
        f"See `{source.command('config')}`",
        "off_grid": f"Left out by a setting. To bring them back: `{source.command('config exclude_off_grid=false')}`",
        "over_limit": f"Refused as too large; split or mend them. {problems} gives the limit.",
        "unreadable": f"Left out. {problems} gives each cause.",
    }
    if "no_time_signature" in statuses:
        advice["no_time_signature"] = advice["no_time_signature"].replace("{whose}", _most_affected(source))
    if "no_pitched_notes" in statuses and (
        drums := len(source.rows("select 1 from pieces where pitched_notes = 0 and percussion_notes > 0"))
    ):
        advice["no_pitched_notes"] = (
            f"Left out: empty, or in {counted(drums, 'file')} drums only. To count drums as pitches, in every piece: "
            f"`{source.command('config include_percussion=true')}`"
        )
    return [(status, count, advice[status]) for status, count in statuses.items()]


def _most_affected(source: Source) -> str:
    (most,) = source.rows(
        "select composer, count(*) filter (not has_time_signature and pitched_notes > 0) as lacking, count(*) as files "
        "from pieces group by composer order by lacking desc, composer limit 1"
    )
    if not most["lacking"]:
        return ""
    return f". Most affected is {most['composer']} ({most['lacking']:,} of {counted(most['files'], 'file')} have none)"


def corpus_warnings(source: Source) -> list[str]:
    unfinished = "select name from _roots where not finished"
    unfinished += " union select source from _given_analyses where not finished" * source.snapshot.is_current
    warnings = [
        f"The last ingest of {row['name']} did not finish, so files may be missing. Run it again."
        for row in source.rows(f"{unfinished} order by 1")
    ]
    (demo,) = source.rows("select count(*) filter (root = ?) as scores, count(*) as files from pieces", demo_root())
    if 0 < demo["scores"] < demo["files"]:
        warnings.append(
            f"This database also holds the demo's {demo['scores']} scores. Use another --db to keep them out."
        )
    return warnings + unknown_analyst(source) + list(filter(None, [old_reader_warning(source)]))


def old_reader_warning(source: Source) -> str | None:
    if not (old := outdated_scores(source.database)):
        return None
    return (
        f"An older reader, which could lose or misplace notes without a word, read {counted(old, 'score')} "
        "here. Do not publish these numbers. If files are gone, bring them back or prune them; then run "
        f"`{source.command('ingest --reread')}`"
    )


def what_is_counted(source: Source) -> tuple[dict[str, int], int]:
    """The files of each status, and the composers in the fit."""
    return source.statuses(), source.fit("composers")["n"]


def effect_of_settings(source: Source, before: tuple[dict[str, int], int]) -> str | None:
    if (now := what_is_counted(source)) == before:
        return None
    gone = [
        f"{count - before[0].get(status, 0):,} more {status}"
        for status, count in now[0].items()
        if status != "analysed" and count > before[0].get(status, 0)
    ]
    return (
        f"Pieces analysed: {now[0].get('analysed', 0):,}, from {before[0].get('analysed', 0):,}. "
        + f"Left out: {', '.join(gone)}. " * bool(gone)
        + f"Composers in the fit: {now[1]:,}, from {before[1]:,}."
        + " That is too few for a fit or for richness." * (now[1] < 3 <= before[1])
    )


def why_no_fit(source: Source, level: str) -> str | None:
    fit = source.fit(level)
    noun = "piece" if level == "pieces" else "composer"
    if fit["n"] < 3:
        floor = source.settings["min_composer_tokens"]
        long_enough = f" of {floor:,} tokens or more" if noun == "composer" and floor > 1 else ""
        return f"Heaps' law cannot be fitted to {counted(fit['n'], noun)}{long_enough}: it needs at least 3."
    if fit["alpha"] is None:
        return f"Heaps' law cannot be fitted to the {noun}s: all have the same length."
    return None


def why_no_richness(source: Source) -> str | None:
    if reason := why_no_fit(source, "composers"):
        return f"There is no richness. {reason}"
    if source.fit("composers")["sigma_c"] == 0:
        return (
            "There is no richness: the composers lie exactly on the Heaps line, which leaves no scatter to measure by."
        )
    return None


def short_composer_advice(source: Source) -> str | None:
    floor = source.settings["min_composer_tokens"]
    lengths = [row["tokens"] for row in source.composers() if row["tokens"] >= floor]
    short = sum(length < SOLID_LENGTH for length in lengths)
    if short < len(lengths) / 10 or not short:
        return None
    warning = f"{short:,} of the {counted(len(lengths), 'composer')} in the fit have under {SOLID_LENGTH:,} tokens. "
    if len(lengths) - short < 3:
        return warning + "With so little music, α and richness are not comparable with the paper's."
    command = source.command(f"config min_composer_tokens={SOLID_LENGTH}")
    return (
        warning + "Short composers pull α towards that of single pieces. To leave them out, which keeps "
        f"{len(lengths) - short:,}: `{command}`"
    )
