-- What is known of a piece from its own codewords: its size, its indices and its two best keys.
--
-- @cached
with counts as (
    select
        piece_id as owner,
        codeword,
        tokens
    from _piece_counts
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
    best.piece_id,
    sizes.tokens,
    sizes.types,
    sizes.bits_set,
    sizes.entropy,
    sizes.filling,
    best.tonic,
    best.mode,
    best.correlation,
    best.runner_up_tonic,
    best.runner_up_mode,
    best.runner_up_correlation
from _vocabulary('counts') as sizes
inner join best on sizes.owner = best.piece_id
