-- A pitch class that sounds in a frame, for every piece that has a beat and is not a byte-for-byte repeat.
--
-- piece_id: The piece.
-- frame: The frame, counted from 0 at tick 0.
-- pitch_class: From 0 (C) to 11 (B).
-- beats: Summed length of its notes in the frame; doubled notes add up.
select
    _chroma_units.piece_id,
    _chroma_units.frame,
    cast(_chroma_units.pitch_class as integer) as pitch_class,
    _chroma_units.units / _chroma_units.beat_units as beats
from _chroma_units
inner join _files on _chroma_units.piece_id = _files.piece_id
where _files.exclusion is null
