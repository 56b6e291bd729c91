-- A composer's pieces, pooled after transposition.
select
    composer,
    codeword,
    cast(sum(tokens) as bigint) as tokens
from piece_codeword_counts
group by composer, codeword
