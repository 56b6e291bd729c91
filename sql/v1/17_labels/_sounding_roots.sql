-- The share of an analysis's chords whose root sounds, in a note that is no drum's, within an eighth of their start.
with spans as (
    select
        _labels.*,
        _labels.tick + pieces.ppq // 2 as last_tick
    from _labels
    inner join pieces on _labels.piece_id = pieces.piece_id
),

-- A chord stands at the end of that eighth among the notes of its root, to see how long the earlier ones last.
events as (
    select
        piece_id,
        pitch % 12 as root,
        start_tick as place,
        end_tick as sounds_until,
        cast(null as varchar) as analyst,
        cast(null as bigint) as tick
    from notes
    where channel <> 9
    union all
    select
        piece_id,
        root,
        last_tick - 1 as place,
        0 as sounds_until,
        analyst,
        tick
    from spans
    where root >= 0
),

judged as (
    select
        *,
        max(sounds_until) over (partition by piece_id, root order by place) > tick as is_sounding
    from events
)

select
    piece_id,
    analyst,
    avg(case when is_sounding then 1 else 0 end) as share
from judged
where analyst is not null
group by piece_id, analyst
