-- The rows of distinctive_codewords, for the `uses` given: a composer, a codeword and its tokens.
create macro _log_odds(uses) as table
with lengths as (
    select
        composer,
        sum(tokens) as own_length,
        sum(sum(tokens)) over () - sum(tokens) as other_length
    from _composer_counts
    group by composer
),

counts as (
    select
        lengths.*,
        own.codeword,
        own.tokens,
        codeword_counts.tokens - own.tokens as other_tokens,
        1000 * codeword_counts.share as prior_tokens
    from lengths
    inner join query_table(uses) as own on lengths.composer = own.composer
    inner join codeword_counts on own.codeword = codeword_counts.codeword
    where lengths.other_length > 0 and codeword_counts.share < 1
),

odds as (
    select
        *,
        ln((tokens + prior_tokens) / (own_length + 1000 - tokens - prior_tokens))
        - ln((other_tokens + prior_tokens) / (other_length + 1000 - other_tokens - prior_tokens)) as log_odds,
        sqrt(1 / (tokens + prior_tokens) + 1 / (other_tokens + prior_tokens)) as standard_error
    from counts
)

select
    composer,
    codeword,
    tokens,
    other_tokens,
    log_odds,
    log_odds / standard_error as z_score,
    cast(
        row_number() over (partition by composer order by log_odds / standard_error desc, codeword asc) as bigint
    ) as rank
from odds
