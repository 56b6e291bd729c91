-- How often the model has the chord of an analyst of an analysed piece, whatever settings.chords_from says. It runs
-- the model on every piece that has labels. Analyses with a doubt are left out, unless they are named.
--
-- piece_id: The piece.
-- analyst: As in analyses.
-- frames: The sounding frames for which the analyst has a chord.
-- root: The share of those in which the model has the same root.
-- chord: The same root and quality.
-- inversion: The same root, quality and bass.
-- key: The same local key; null for chord symbols.
-- numeral: The same key, root, quality and bass; null for chord symbols.
select
    pairs.piece_id,
    pairs.analyst,
    cast(sum(pairs.frames) as bigint) as frames,
    sum(pairs.same_root) / sum(pairs.frames) as root,
    sum(pairs.same_chord) / sum(pairs.frames) as chord,
    sum(pairs.same_inversion) / sum(pairs.frames) as inversion,
    sum(pairs.same_key) / nullif(sum(pairs.frames_with_key), 0) as key,
    sum(pairs.same_numeral) / nullif(sum(pairs.frames_with_key), 0) as numeral
from _agreement as pairs
inner join _analysed on pairs.piece_id = _analysed.piece_id
group by pairs.piece_id, pairs.analyst
