-- The key at a frame of an analysed piece, by the model, whatever settings.key_method says. It changes only at
-- every fourth frame. Ask for one piece, or run `chromadb config --cache-chords` first.
--
-- piece_id: The piece.
-- frame: The frame, counted from 0 at tick 0.
-- tonic: From 0 (C) to 11 (B).
-- mode: Either major or minor.
-- key_name: Tonic and mode, such as "G major".
select
    _frames.piece_id,
    _frames.frame,
    _keys.tonic,
    _keys.mode,
    _keys.key_name
from _frames
inner join _analysed on _frames.piece_id = _analysed.piece_id
inner join _block_keys on _frames.piece_id = _block_keys.piece_id and _frames.frame // 4 = _block_keys.block
inner join _keys on _block_keys.key_id = _keys.key_id
