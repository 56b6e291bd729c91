-- The distributions of L and V over pieces and over composers, in five logarithmic bins to a decade.
-- Empty bins have no row.
--
-- level: Either pieces or composers.
-- measure: Either tokens (L) or types (V).
-- low: Least whole number in the bin.
-- high: Greatest whole number in the bin.
-- members: Pieces or composers in the bin.
-- density: Their share of all, for each whole number in the bin: the probability mass function.
with sizes as (
    select
        'pieces' as level,
        tokens,
        types
    from piece_stats
    union all
    select
        'composers' as level,
        tokens,
        types
    from composer_stats
),

measured as (
    select
        level,
        'tokens' as measure,
        tokens as size
    from sizes
    union all
    select
        level,
        'types' as measure,
        types as size
    from sizes
),

-- The small offsets keep a power of ten in the bin that it opens.
binned as (
    select
        level,
        measure,
        floor(5 * log10(size) + 1e-12) as bin
    from measured
),

bins as (
    select
        level,
        measure,
        cast(ceil(power(10, bin / 5) - 1e-6) as bigint) as low,
        cast(ceil(power(10, (bin + 1) / 5) - 1e-6) as bigint) - 1 as high,
        count(*) as members
    from binned
    group by level, measure, bin
)

select
    *,
    members / sum(members) over (partition by level, measure) / (high - low + 1) as density
from bins
