-- Delete-one-piece jackknife of richness and entropy, from the counts alone. The Heaps line stays fixed.
--
-- @large
with losses as (
    select
        piece.composer,
        piece.piece_id,
        sum(piece.tokens) as tokens,
        sum(case when piece.tokens = pooled.tokens then 1 else 0 end) as types,
        sum(
            pooled.tokens * log2(pooled.tokens)
            - (pooled.tokens - piece.tokens) * log2(greatest(pooled.tokens - piece.tokens, 1))
        ) as log_mass
    from piece_codeword_counts as piece
    inner join _composer_counts as pooled on piece.composer = pooled.composer and piece.codeword = pooled.codeword
    group by piece.composer, piece.piece_id
),

totals as (
    select
        composer,
        sum(tokens) as tokens,
        count(*) as types,
        sum(tokens * log2(tokens)) as log_mass
    from _composer_counts
    group by composer
),

remainders as (
    select
        totals.composer,
        totals.tokens - losses.tokens as tokens,
        totals.types - losses.types as types,
        totals.log_mass - losses.log_mass as log_mass
    from losses
    inner join totals on losses.composer = totals.composer
    where losses.tokens < totals.tokens
),

spreads as (
    select
        remainders.composer,
        cast(count(*) - 1 as double) as freedom,
        var_pop(
            (log10(remainders.types) - heaps_fit.alpha * log10(remainders.tokens)) / nullif(heaps_fit.sigma_c, 0)
        ) as richness_variance,
        var_pop(log2(remainders.tokens) - remainders.log_mass / remainders.tokens) as entropy_variance
    from remainders
    cross join heaps_fit
    where heaps_fit.level = 'composers'
    group by remainders.composer
)

select
    composer,
    sqrt(freedom * richness_variance) as richness_se,
    sqrt(freedom * entropy_variance) as entropy_se,
    -- Student's t at 97.5%. From 5 degrees of freedom, Fisher's expansion is right to four figures.
    case freedom
        when 1 then 12.706205
        when 2 then 4.302653
        when 3 then 3.182446
        when 4 then 2.776445
        else
            1.959964 + 2.372271 / freedom + 2.822499 / power(freedom, 2)
            + 2.555850 / power(freedom, 3) + 1.589534 / power(freedom, 4)
    end as t
from spreads
