-- A pitch class that sounds in a frame, for every piece that has a beat and is not a byte-for-byte repeat.
--
-- piece_id: The piece.
-- frame: The frame, counted from 0 at tick 0.
-- pitch_class: From 0 (C) to 11 (B).
-- beats: Summed length of its notes in the frame; doubled notes add up.
select
    _chromas.piece_id,
    _chromas.frame,
    cast(_chromas.pitch_class as integer) as pitch_class,
    _chromas.units / _beat_units(pieces.ppq, settings.beat_unit) as beats
from _chromas
inner join _files on _chromas.piece_id = _files.piece_id
inner join pieces on _chromas.piece_id = pieces.piece_id
cross join settings
where _files.exclusion is null
