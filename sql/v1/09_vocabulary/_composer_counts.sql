-- A composer's pieces, pooled after transposition. The formulas for a vocabulary call the composer its owner.
--
-- @summary
select
    composer,
    composer as owner,
    codeword,
    cast(sum(tokens) as bigint) as tokens
from piece_codeword_counts
group by composer, codeword
