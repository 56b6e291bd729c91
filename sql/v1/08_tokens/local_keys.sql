-- The key at a frame of an analysed piece, by the model, whatever settings.key_method says, or by the labels that
-- are used. It changes only with the chord. Ask for one piece, or run `chromadb config --cache-chords` first.
--
-- piece_id: The piece.
-- frame: The frame, counted from 0 at tick 0.
-- tonic: From 0 (C) to 11 (B).
-- mode: Either major or minor.
-- key_name: Tonic and mode, such as "G major".
select
    _frame_keys.piece_id,
    cast(_frame_keys.frame as integer) as frame,
    keys.tonic,
    keys.mode,
    keys.key_name
from _frame_keys
inner join _analysed on _frame_keys.piece_id = _analysed.piece_id
inner join _spelled_keys as keys on _frame_keys.key_id = keys.key_id
