-- The exact expected number of types in m tokens drawn without replacement from a composer's L (Hurlbert).
-- A type with n tokens is missed with probability: the product over k = 1..n of (L - m - k + 1) / (L - k + 1).
--
-- @large
with samples as (
    select
        _composer_counts.composer,
        cast(sum(_composer_counts.tokens) as bigint) as total,
        max(_composer_counts.tokens) as commonest,
        settings.rarefaction_tokens as drawn
    from _composer_counts
    cross join settings
    group by _composer_counts.composer, settings.rarefaction_tokens
    having sum(_composer_counts.tokens) >= settings.rarefaction_tokens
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
        composer,
        k as tokens,
        exp(sum(ln((total - drawn - k + 1) / (total - k + 1))) over (partition by composer order by k)) as chance
    from factors
    where k <= total - drawn
)

select
    samples.composer,
    sum(1 - coalesce(misses.chance, 0)) as types
from _composer_counts
inner join samples on _composer_counts.composer = samples.composer
left join misses on _composer_counts.composer = misses.composer and _composer_counts.tokens = misses.tokens
group by samples.composer
