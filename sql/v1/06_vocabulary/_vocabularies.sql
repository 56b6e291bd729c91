-- The size and the indices of each pooled vocabulary.
with sizes as (
    select
        composer,
        cast(sum(tokens) as bigint) as tokens,
        count(*) as types,
        sum(tokens * log2(tokens)) as log_mass,
        sum(tokens * bit_count(codeword)) as bits_set
    from _composer_counts
    group by composer
)

select
    composer,
    tokens,
    types,
    -- The same as -sum(p log p). Rounding hides the order of summation, so that equal entropies are equal.
    abs(round(log2(tokens) - log_mass / tokens, 12)) as entropy,
    bits_set / tokens as filling,
    types / tokens as type_token_ratio,
    types / sqrt(tokens) as guiraud,
    ln(types) / nullif(ln(tokens), 0) as herdan
from sizes
