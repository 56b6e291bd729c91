-- How often each codeword occurs in each piece, once every frame is moved from its local key.
--
-- @cached
select
    piece_id,
    codeword,
    count(*) as tokens
from _local_tokens
group by piece_id, codeword
