"""The LV_* and zipf_* files of the paper's own code."""

from collections import defaultdict

from chromadb_music.corpus.database import Connection, current_settings


def chromagramer_files(connection: Connection) -> dict[str, str]:
    """The text of each, under the name that that code gives it."""
    settings = current_settings(connection)
    kind = "transposed" if settings["transpose"] else "raw"
    ending = f"{kind}_{settings['frame_beats']:.2f}_{settings['threshold']:.4f}".replace(".", "-") + ".txt"
    short = _short_names(connection)
    files: dict[str, list[str]] = defaultdict(list, {"LV_authors": [], "LV_pieces": [], "zipf_corpus": []})
    for file, view, order in (("LV_authors", "composer_stats", ""), ("LV_pieces", "piece_stats", ", path")):
        rows = connection.execute(f"select composer, tokens, types from {view} order by composer{order}").fetchall()
        files[file] = [f"{short[composer]} {tokens} {types}" for composer, tokens, types in rows]
    for composer, codeword, tokens in connection.execute(
        "select composer, codeword, tokens from composer_codeword_counts "
        "union all select null, codeword, tokens from codeword_counts order by tokens desc, codeword desc"
    ).fetchall():
        file = "zipf_corpus" if composer is None else f"zipf_authors/zipf_{short[composer]}"
        files[file].append(f"{codeword:012b} {tokens}")
    return {f"{name}_{ending}": "".join(f"{line}\n" for line in lines) for name, lines in sorted(files.items())}


def _short_names(connection: Connection) -> dict[str, str]:
    """One word for each composer, since the files are split at spaces: the paper's own where it has one."""
    from chromadb_music.ingest.catalogue import name_key

    short: dict[str, str] = {}
    taken = set()
    for composer, folder in connection.execute(
        "select composer_stats.composer, paper.folder from composer_stats left join composers using (composer) "
        "left join published_composers as paper on built_in_name = paper.composer order by folder nulls last, 1"
    ).fetchall():
        words = filter(str.isalnum, map(name_key, composer.split()))
        name = base = folder or "-".join(words)[:60] or "composer"
        number = 1
        while name in taken:
            number += 1
            name = f"{base}-{number}"
        short[composer] = name
        taken.add(name)
    return short
