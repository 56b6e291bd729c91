-- A type of the whole corpus, after transposition: its rank-frequency list.
--
-- codeword: The type.
-- tokens: Frames that have it.
-- rank: Place by frequency, from 1; a tie goes to the lower codeword.
-- share: Its fraction of all tokens.
with totals as (
    select
        codeword,
        cast(sum(tokens) as bigint) as tokens
    from piece_codeword_counts
    group by codeword
)

select
    codeword,
    tokens,
    cast(row_number() over (order by tokens desc, codeword asc) as bigint) as rank,
    tokens / sum(tokens) over () as share
from totals
