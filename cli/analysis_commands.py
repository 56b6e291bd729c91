"""The commands that change the settings or store a result."""

from typing import Annotated, Literal

import typer

from chromadb_music.cli.shell import (
    DEFAULT_DATABASE,
    Database,
    Jobs,
    MemoryLimit,
    assignments,
    console,
    notify,
    progress_bar,
)


def config(
    changes: Annotated[
        list[str] | None, typer.Argument(metavar="NAME=VALUE", help="NAME=default restores one.")
    ] = None,
    preset: Annotated[
        Literal["paper", "careful"] | None,
        typer.Option(
            help=(
                "careful leaves out live playing, repeats and short composers, and uses the key model; paper "
                "restores every default."
            )
        ),
    ] = None,
    reset: Annotated[bool, typer.Option("--reset", help="Restore every default first.")] = False,
    rebuild: Annotated[bool, typer.Option("--rebuild", help="Compute the caches anew, after a hand edit.")] = False,
    cache_chords: Annotated[
        bool, typer.Option("--cache-chords", help="Find and store every piece's chords, which makes `find` quick.")
    ] = False,
    jobs: Jobs = None,
    memory_limit: MemoryLimit = None,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Show or change the settings of the method.

    It also fills the caches, which makes the views fast again after another program has changed a setting.
    """
    from chromadb_music.corpus import Corpus, CorpusError, database_of
    from chromadb_music.corpus.database import PRESETS, require
    from chromadb_music.corpus.loading import configure
    from chromadb_music.report.sections import effect_of_settings, unknown_analyst, what_is_counted, whose_chords
    from chromadb_music.report.tables import Source
    from chromadb_music.report.terminal import print_report

    wanted = assignments(changes or [])
    if not (wanted or preset):
        require(db)
    try:
        corpus = Corpus(db, jobs=jobs, memory_limit=memory_limit)
    except CorpusError:
        if wanted or reset or rebuild or preset or cache_chords:
            raise
        corpus = Corpus(db, read_only=True)  # a file that cannot be written can still be shown
    with corpus:
        before = what_is_counted(Source(corpus)) if wanted or preset or reset else None
        if not database_of(corpus).read_only:
            with progress_bar() as progress:
                restored = {
                    name: "default" for name in corpus.settings if reset and name not in PRESETS.get(preset or "", {})
                }
                configure(
                    database_of(corpus),
                    restored | wanted,
                    progress,
                    preset=preset,
                    rebuild=rebuild,
                    cache_chords=cache_chords,
                )
        source = Source(corpus)
        if cache_chords and not (wanted or preset or reset):
            notify(f"The chords are cached. Try `{source.command('find neapolitan')}`")
            return
        print_report(source, ["settings"], "table", console())
        if before and (effect := effect_of_settings(source, before)):
            notify(effect)
        for notice in unknown_analyst(source) + [whose_chords(source)] * bool(
            {"chords_from", "analyst"} & wanted.keys()
        ):
            notify(notice)


def _numbers(text: str) -> list[float]:
    try:
        return [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a list of numbers such as 0.5,1,2.") from None


def robustness(
    frames: Annotated[str, typer.Option(metavar="LIST", help="Frame lengths in beats.")] = "0.5,1,1.5,4",
    thresholds: Annotated[
        str, typer.Option(metavar="LIST", help="Thresholds in beats.")
    ] = "0,0.025,0.05,0.1,0.2,0.3,0.5",
    jobs: Jobs = None,
    memory_limit: MemoryLimit = None,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Store the composer fit for a grid of frames and thresholds.

    The settings stay as they are. The result is the view `robustness`.
    """
    from chromadb_music.corpus import Corpus
    from chromadb_music.corpus.database import require
    from chromadb_music.report.tables import Source
    from chromadb_music.report.terminal import print_report

    grid = _numbers(frames), _numbers(thresholds)
    require(db)
    with Corpus(db, jobs=jobs, memory_limit=memory_limit) as corpus:
        with progress_bar() as progress:
            corpus.robustness(*grid, progress=progress)
        print_report(Source(corpus), ["robustness"], "table", console())


def tail_fit(
    simulations: Annotated[int, typer.Option(metavar="N", help="Simulated samples for each cut-off.")] = 1000,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the simulation.")] = 0,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Store a power-law fit to the tail of composers' lengths.

    The cut-off is the lowest at which a Monte Carlo Kolmogorov-Smirnov test gives p of 0.2 or more. The result
    is the view `tail_fit`.
    """
    from chromadb_music.corpus import Corpus
    from chromadb_music.corpus.database import require
    from chromadb_music.report.tables import Source
    from chromadb_music.report.terminal import print_report

    require(db)
    with Corpus(db) as corpus:
        corpus.fit_tail(simulations=simulations, seed=seed)
        print_report(Source(corpus), ["tail"], "table", console())


def frequency_fit(
    simulations: Annotated[int, typer.Option(metavar="N", help="Simulated samples for each range.")] = 1000,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the simulation.")] = 0,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Store laws fitted to each composer's codeword counts.

    A power law, a truncated one, a double one and a lognormal are tested by simulation, as in Serra-Peralta, Serrà and
    Corral (2022). The result is the view `frequency_fits`.
    """
    from chromadb_music.corpus import Corpus
    from chromadb_music.corpus.database import require
    from chromadb_music.report.tables import Source
    from chromadb_music.report.terminal import print_report

    require(db)
    with Corpus(db) as corpus:
        with progress_bar() as progress:
            corpus.fit_frequencies(simulations=simulations, seed=seed, progress=progress)
        print_report(Source(corpus), ["frequencies"], "table", console())
