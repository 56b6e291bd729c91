"""Ingests three public sets of labelled music, as a user would. schema/reference/NOTICE credits their makers.

| folder | music | labels |
| annotated | scores/COMPOSER/CORPUS/NAME.mscx | in the scores; pieces.csv has the key of each |
| rome | scores/ | RomanText in analyses/first; the chorales are the kern files |
| pop | midi/ | chords.csv, with piece, tick, root, quality, bass, tonic and mode |
"""

from chromadb_music.corpus.database import literal

FOLDS = 5
_KEY = "tonic + 12 * (mode = 'minor')::int"


def ingest_sets(corpus, folder):
    music = (folder / part for part in ("annotated/scores", "rome/scores", "pop/midi"))
    corpus.ingest(*music, analyses=folder / "rome/analyses/first")


def store_pop_labels(run, folder):
    """They come as a table, for which chromadb has no reader."""
    run(
        f"""
        insert into _labels select piece_id, 'POP909-CL', tick, '', true, coalesce(root, -1),
            coalesce(quality, ''), coalesce(bass, -1), false, {_KEY}, '', '', '', ''
        from read_csv({literal(folder / "pop/chords.csv")}, quote = '"') as labels
        join (select piece_id, path from pieces) on path = piece || '.mid';
        insert into _analyses select distinct piece_id, analyst, '', 'inside', false, 0, '', '', '', '', -1
        from _labels where analyst = 'POP909-CL'
        """
    )


def deal_into_folds(run, folder):
    """Makes the table labelled_pieces.

    Scores and songs are dealt by composer, the longest first. The chorales are all Bach's and the pop songs name no
    composer, so they are dealt by piece, and the chorales stay out of the fold that has Bach's other music.
    A pop song's key is its commonest local key. When in Rome gives no key for a whole piece.
    """
    run(
        f"""
        create temp table labelled_pieces as
        with known as (
            select piece_id, name, composer, kind, frames, kind in ('DCML', 'Lieder') as is_by_composer,
                if(kind = 'Pop', commonest_key_id, key_id) as key_id,
                row_number() over (partition by kind order by md5(name)) as turn
            from (
                select piece_id, composer, path, path as name, case format when 'musescore' then 'DCML'
                    when 'midi' then 'Pop' when 'kern' then 'Chorales' else 'Lieder' end as kind
                from pieces
            )
            join (
                select piece_id, count(*) as frames, mode(key_id % 24 order by frame) as commonest_key_id
                from true_chords group by 1
            ) using (piece_id)
            left join (
                select piece || '.mscx' as path, {_KEY} as key_id
                from read_csv({literal(folder / "annotated/pieces.csv")}, quote = '"')
            ) using (path)
        ),
        by_composer as (
            select composer, (row_number() over (partition by min(kind) order by sum(frames) desc, composer) - 1)
                % {FOLDS} as own_fold
            from known where is_by_composer group by composer
        )
        select piece_id, name, composer, kind, is_by_composer, key_id,
            if(is_by_composer, own_fold, coalesce(own_fold + 1 + turn % {FOLDS - 1}, turn) % {FOLDS}) as fold
        from known left join by_composer using (composer)
        """
    )
