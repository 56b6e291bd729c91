"""Puts three public sets of labelled music on the product's frames.

| folder | music | labels |
| annotated | midi/COMPOSER/CORPUS/NAME.mid | chords.csv and local_keys.csv by tick; pieces.csv with the key of each |
| rome | scores/ | chords.csv by bar and beat, with the columns group and analyst |
| pop | midi/ | chords.csv by tick |

Each chords.csv has piece, root, quality, bass, tonic and mode. schema/reference/NOTICE credits their makers.
"""

from chromadb_music.corpus.database import literal

MUSIC = ("annotated/midi", "rome/scores", "pop/midi")
FOLDS = 5
_KEY = "tonic + 12 * (mode = 'minor')::int as key_id"
_BY_TICK = (
    "(origin + tick * units_per_tick) / beat_units as place, {} from {} "
    "join kept_beat_spans using (piece_id) where tick >= start_tick and tick < end_tick"
)


def store_labels(run, folder):
    """Makes the tables labelled_pieces, chord_changes and chord_labels; the last has a row for each sounding frame."""

    def table(name, ending=".mid"):
        ids = f"(select piece_id, path from pieces) on path = piece || '{ending}'"
        return f"read_csv({literal(folder / name)}, quote = '\"') join {ids}"

    chord = f"root, quality, bass, {_KEY}"
    # The DCML write a cadential six-four as V(64), and When in Rome as Cad64 or as I64 before V.
    dcml = _BY_TICK.format(
        f"{chord}, quality = 'major' and label similar to '.*[IV]\\(64\\).*'", table("annotated/chords.csv")
    )
    pop = _BY_TICK.format(f"{chord}, false", table("pop/chords.csv"))
    run(
        f"""
        create temp table downbeats as
        select piece_id, bar, min(frame - beat) as bar_start from frame_positions group by all;
        create temp table rome as select *, bar_start + beat as place,
            root = tonic and bass = (tonic + 7) % 12
            and (label like 'Cad%' or lead(root) over in_time = bass) as is_six_four
        from (select * replace (bar::varchar as bar) from {table("rome/chords.csv", "")} where analyst = 'first')
        join downbeats using (piece_id, bar) window in_time as (partition by piece_id order by bar_start + beat);

        create temp table chord_changes as
        select piece_id, "group" as kind, place, if(is_six_four, bass, root) as root,
            if(is_six_four, 'major', quality) as quality, bass, {_KEY}, is_six_four is true as is_six_four from rome
        union all select piece_id, 'DCML', {dcml} union all select piece_id, 'Pop', {pop};

        create temp table sounding as from codewords where codeword > 0;
        create temp table chord_labels as select frames.piece_id, frame, changes.* exclude (piece_id, place),
            if(is_six_four, 15, qualities.quality_id) as quality_id
        from sounding as frames asof join chord_changes as changes
            on frames.piece_id = changes.piece_id and frame + 1e-6 >= place
        left join (from kept_chord_qualities where quality_id < 15) as qualities using (quality)
        where root is not null;

        create temp table labelled_pieces as
        select piece_id, kind, key_id, row_number() over (partition by kind order by md5(path)) % {FOLDS} as fold
        from (select distinct piece_id, kind from chord_labels) join pieces using (piece_id)
        left join (select piece_id, {_KEY} from {table("annotated/pieces.csv")}) using (piece_id)
        """
    )
