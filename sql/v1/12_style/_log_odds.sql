-- The rows of distinctive_codewords, for the `uses` given. Like `all_uses`, they have a composer, a codeword and its
-- tokens.
create macro _log_odds(uses, all_uses) as table
    with totals as (
        select
            codeword,
            cast(sum(tokens) as bigint) as tokens,
            cast(sum(tokens) as bigint) / sum(sum(tokens)) over () as share
        from query_table(all_uses)
        group by codeword
    ),

    lengths as (
        select
            composer,
            sum(tokens) as own_length,
            sum(sum(tokens)) over () - sum(tokens) as other_length
        from query_table(all_uses)
        group by composer
    ),

    counts as (
        select
            lengths.*,
            own.codeword,
            own.tokens,
            totals.tokens - own.tokens as other_tokens,
            1000 * totals.share as prior_tokens
        from lengths
        inner join query_table(uses) as own on lengths.composer = own.composer  -- noqa: RF02
        inner join totals on own.codeword = totals.codeword
        where lengths.other_length > 0 and totals.share < 1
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
