-- How often each untransposed codeword occurs in each piece.
--
-- @cached
select
    _frames.piece_id,
    _frames.codeword,
    count(*) as tokens
from _frames
inner join pieces on _frames.piece_id = pieces.piece_id
group by _frames.piece_id, _frames.codeword
