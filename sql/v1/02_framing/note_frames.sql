-- A note's share of a frame, for every piece that has a beat and is not a byte-for-byte repeat.
-- A note that crosses a change of beat unit, or the gap after an irregular bar, inside a frame has a row for
-- each side.
--
-- piece_id: The piece.
-- frame: The frame, counted from 0 at tick 0.
-- pitch_class: From 0 (C) to 11 (B).
-- beats: How long the note sounds in the frame.
select
    _note_shares.piece_id,
    _note_shares.frame,
    cast(_note_shares.pitch_class as integer) as pitch_class,
    _note_shares.units / _beat_units(pieces.ppq, settings.beat_unit) as beats
from _note_shares
inner join _files on _note_shares.piece_id = _files.piece_id
inner join pieces on _note_shares.piece_id = pieces.piece_id
cross join settings
where _files.exclusion is null
