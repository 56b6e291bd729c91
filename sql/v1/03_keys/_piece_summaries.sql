-- What is known of a piece from its own codewords: its size, its indices and its two best keys.
--
-- @cached
with sizes as (
    select
        _piece_counts.piece_id,
        cast(sum(_piece_counts.tokens) as bigint) as tokens,
        count(*) as types,
        sum(_piece_counts.tokens * log2(_piece_counts.tokens)) as log_mass,
        cast(sum(_piece_counts.tokens * bit_count(_piece_counts.codeword)) as bigint) as bits_set
    from _piece_counts
    inner join pieces on _piece_counts.piece_id = pieces.piece_id
    group by _piece_counts.piece_id
),

-- Rounding makes ties real. They go to major, then to the lower tonic.
ranked as (
    select
        *,
        row_number() over (
            partition by piece_id order by round(correlation, 9) desc nulls last, mode asc, tonic asc
        ) as place
    from _key_scores
),

best as (
    select
        piece_id,
        max(case when place = 1 then tonic end) as tonic,
        max(case when place = 1 then mode end) as mode,
        max(case when place = 1 then round(correlation, 9) end) as correlation,
        max(case when place = 2 and correlation is not null then tonic end) as runner_up_tonic,
        max(case when place = 2 and correlation is not null then mode end) as runner_up_mode,
        max(case when place = 2 then round(correlation, 9) end) as runner_up_correlation
    from ranked
    where place <= 2
    group by piece_id
)

select
    sizes.*,
    best.tonic,
    best.mode,
    best.correlation,
    best.runner_up_tonic,
    best.runner_up_mode,
    best.runner_up_correlation
from sizes
inner join best on sizes.piece_id = best.piece_id
