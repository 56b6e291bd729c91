-- Delete-one-piece jackknife of richness and entropy, from the counts alone. The Heaps line stays fixed.
with losses as (
    select
        piece.composer,
        piece.piece_id,
        sum(piece.tokens) as tokens,
        sum(case when piece.tokens = pooled.tokens then 1 else 0 end) as types,
        sum(_log_mass(pooled.tokens) - _log_mass(pooled.tokens - piece.tokens)) as log_mass
    from piece_codeword_counts as piece
    inner join _composer_counts as pooled on piece.composer = pooled.composer and piece.codeword = pooled.codeword
    group by piece.composer, piece.piece_id
),

totals as (
    select
        composer,
        sum(tokens) as tokens,
        count(*) as types,
        sum(_log_mass(tokens)) as log_mass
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
            _richness(remainders.types, remainders.tokens, heaps_fit.log10_k, heaps_fit.alpha, heaps_fit.sigma_c)
        ) as richness_variance,
        var_pop(_entropy(remainders.tokens, remainders.log_mass)) as entropy_variance
    from remainders
    cross join heaps_fit
    where heaps_fit.level = 'composers'
    group by remainders.composer
)

select
    composer,
    sqrt(freedom * richness_variance) as richness_se,
    sqrt(freedom * entropy_variance) as entropy_se,
    _student_t(freedom) as t
from spreads
