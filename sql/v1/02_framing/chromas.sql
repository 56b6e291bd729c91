-- A pitch class that sounds in a frame, for every piece that has a beat and is not a byte-for-byte repeat.
--
-- piece_id: The piece.
-- frame: The frame, counted from 0 at tick 0.
-- pitch_class: From 0 (C) to 11 (B).
-- beats: Summed length of its notes in the frame; doubled notes add up.
-- @large
with sums as (
    select
        piece_id,
        frame,
        pitch_class,
        cast(sum(units) as bigint) / min(beat_units) as beats
    from _note_shares
    group by piece_id, frame, pitch_class
)

select
    sums.piece_id,
    sums.frame,
    cast(sums.pitch_class as integer) as pitch_class,
    sums.beats
from sums
inner join _files on sums.piece_id = _files.piece_id
where _files.exclusion is null
