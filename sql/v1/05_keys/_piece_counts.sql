-- How often each untransposed codeword occurs in each piece.
--
-- @cached
select
    piece_id,
    codeword,
    count(*) as tokens
from _frames
group by piece_id, codeword
