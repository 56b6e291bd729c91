-- A frame of an analysed piece, untransposed. Silences at either end are trimmed; those inside stay.
--
-- piece_id: The piece.
-- frame: The frame, counted from 0 at tick 0.
-- codeword: A bit for each pitch class above the threshold: C is 2048, B is 1, silence is 0.
select
    _frames.piece_id,
    _frames.frame,
    _frames.codeword
from _frames
inner join _analysed on _frames.piece_id = _analysed.piece_id
