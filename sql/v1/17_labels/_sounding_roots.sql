-- For each analysis, the share of its chords whose root is heard during their first eighth note. A low share shows
-- that the labels do not line up with the music. G7 counts if any G, drums aside, is held or struck in that time.
with spans as (
    select
        _labels.*,
        _labels.tick + pieces.ppq // 2 as last_tick
    from _labels
    inner join pieces on _labels.piece_id = pieces.piece_id
),

-- Notes and chords go into one list, sorted by time for each pitch class, with a chord at the end of its eighth. For
-- a G7 on ticks 960 to 1199, the Gs before it are then all that start by 1199. One is heard if it lasts beyond 960.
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
