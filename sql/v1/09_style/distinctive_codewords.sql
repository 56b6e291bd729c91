-- How much more a composer uses each type of the corpus than the others do: log-odds with an informative
-- Dirichlet prior (Monroe, Colaresi and Quinn). The prior is 1,000 tokens spread as in the whole corpus.
-- Empty if there is one composer or one type.
--
-- composer: The composer's name.
-- codeword: The type.
-- tokens: The composer's tokens of it.
-- other_tokens: Everyone else's tokens of it.
-- log_odds: Natural log of the odds ratio, with the prior added to both sides.
-- z_score: The log-odds over its standard error. Tokens are not independent, so rank by it but do not test.
-- rank: Place by z_score within the composer, from 1 for the most typical.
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
        codeword_counts.codeword,
        coalesce(own.tokens, 0) as tokens,
        codeword_counts.tokens - coalesce(own.tokens, 0) as other_tokens,
        1000 * codeword_counts.share as prior_tokens
    from lengths
    cross join codeword_counts
    left join _composer_counts as own on lengths.composer = own.composer and codeword_counts.codeword = own.codeword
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
