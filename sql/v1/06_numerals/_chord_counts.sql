-- How often the tones of each chord, as an untransposed codeword, occur in each piece. Silence stays 0.
--
-- @cached
select
    piece_id,
    codeword,
    count(*) as tokens
from _chord_tones
group by piece_id, codeword
