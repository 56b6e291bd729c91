-- The frames of the compared pieces, with their shapes.
select
    _frames.piece_id,
    _frames.frame,
    _frames.codeword,
    _shapes.shape,
    _shapes.anchor
from _frames
inner join _compared_pieces on _frames.piece_id = _compared_pieces.piece_id
inner join _shapes on _frames.codeword = _shapes.codeword
