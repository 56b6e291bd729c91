-- A type of a composer, after transposition: the composer's rank-frequency list.
--
-- composer: The composer's name.
-- codeword: The type.
-- tokens: Frames that have it.
-- rank: Place by frequency, from 1; a tie goes to the lower codeword.
-- share: Its fraction of the composer's tokens.
select
    composer,
    codeword,
    tokens,
    cast(row_number() over (partition by composer order by tokens desc, codeword asc) as bigint) as rank,
    tokens / sum(tokens) over (partition by composer) as share
from _composer_counts
