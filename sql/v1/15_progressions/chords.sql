-- The chord in force as a frame of an analysed piece begins, by a fitted model or, with chords_from=labels, by its
-- analyst; null for a silent frame. Ask for one piece, or run `chromadb config --cache-chords` first.
--
-- piece_id: The piece.
-- frame: The frame, counted from 0 at tick 0.
-- root: From 0 (C) to 11 (B), as it sounds. A cadential six-four has the dominant's root.
-- quality: One of major, minor, diminished, augmented; dominant, major, minor, diminished and half-diminished seventh;
--   Italian, French and German sixth; and suspended second and fourth.
-- bass: The chord tone in the bass, from 0 (C) to 11 (B). A label may have another note there.
-- chord_name: Root and quality, spelled in the local key, such as "C# minor".
-- numeral: In the local key, with figures for the inversion, such as ii6, Cad64, V7 or vii°7/V.
-- confidence: The model's probability for its best root and quality here. Under 0.55, a surer neighbour may
--   overrule it. A label has 1.
-- key_name: The local key, as in local_keys.
-- analyst: Whose labels the piece's chords are; null for the model's.
with sounding as (
    select
        *,
        unnest(generate_series(1, frames)) as place
    from _chord_runs
)

select
    _frames.piece_id,
    _frames.frame,
    sounding.root,
    qualities.quality,
    sounding.bass,
    sounding.chord_name,
    sounding.numeral,
    list_extract(sounding.thousandths, sounding.place) / 1000 as confidence,
    keys.key_name,
    _chord_sources.analyst
from _frames
inner join _analysed on _frames.piece_id = _analysed.piece_id
inner join _chord_sources on _frames.piece_id = _chord_sources.piece_id
left join sounding
    on _frames.piece_id = sounding.piece_id and _frames.frame = sounding.first_frame + sounding.place - 1
left join _chord_qualities as qualities on sounding.quality_id = qualities.quality_id
left join _spelled_keys as keys on sounding.key_id = keys.key_id
