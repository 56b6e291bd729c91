-- Every frame, moved to C major or A minor from its local key.
select
    _frames.piece_id,
    _frames.frame,
    _rotated(_frames.codeword, _keys.shift) as codeword
from _frames
inner join pieces on _frames.piece_id = pieces.piece_id
inner join _block_keys on _frames.piece_id = _block_keys.piece_id and _frames.frame // 4 = _block_keys.block
inner join _keys on _block_keys.key_id = _keys.key_id
