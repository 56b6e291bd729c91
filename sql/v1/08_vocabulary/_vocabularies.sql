-- The size and the indices of each composer's pooled vocabulary.
with counts as (
    select
        composer as owner,
        codeword,
        tokens
    from _composer_counts
)

select
    owner as composer,
    tokens,
    types,
    entropy,
    filling,
    type_token_ratio,
    guiraud,
    herdan
from _vocabulary('counts')
