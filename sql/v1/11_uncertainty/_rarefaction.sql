-- The exact expected number of types in m tokens drawn without replacement from an owner's L (Hurlbert).
-- A type with n tokens is missed with probability: the product over k = 1..n of (L - m - k + 1) / (L - k + 1).
-- `counts` is as for _vocabulary.
create macro _rarefaction(counts) as table
    with samples as (
        select
            own.owner,
            cast(sum(own.tokens) as bigint) as total,
            max(own.tokens) as commonest,
            settings.rarefaction_tokens as drawn
        from query_table(counts) as own  -- noqa: RF02
        cross join settings
        group by own.owner, settings.rarefaction_tokens
        having sum(own.tokens) >= settings.rarefaction_tokens
    ),

    -- The chance is under exp(-n m / L), which from n = 40 L / m is too small to change 1 - chance.
    factors as (
        select
            *,
            unnest(generate_series(1, least(commonest, 40 * total // drawn))) as k
        from samples
    ),

    -- A type with more than L - m tokens cannot be missed, and has no row.
    misses as (
        select
            owner,
            k as tokens,
            exp(sum(ln((total - drawn - k + 1) / (total - k + 1))) over (partition by owner order by k)) as chance
        from factors
        where k <= total - drawn
    )

    select
        samples.owner,
        sum(1 - coalesce(misses.chance, 0)) as types
    from query_table(counts) as own  -- noqa: RF02
    inner join samples on own.owner = samples.owner
    left join misses on own.owner = misses.owner and own.tokens = misses.tokens
    group by samples.owner
