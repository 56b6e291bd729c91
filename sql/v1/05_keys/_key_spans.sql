-- Runs of frames in one local key. A key changes only with the chord, and holds through a rest.
--
-- @cached
with smoothed as (
    select
        *,
        -- A long piece changes key slowly, so from 200 chords on the wider stretches count in full.
        2 * chance + sum(chance) over near
        + power(least(chords / 200, 1), 2) * (sum(chance) over wide / 2 + sum(chance) over widest / 4) as support
    from _key_chances
    window
        near as (partition by piece_id, key_id order by place range between 2 preceding and 2 following),
        wide as (partition by piece_id, key_id order by place range between 8 preceding and 8 following),
        widest as (partition by piece_id, key_id order by place range between 32 preceding and 32 following)
),

chosen as (
    select
        piece_id,
        place,
        min(first_frame) as first_frame,
        min(first_frame + frames) as end_frame,
        min(chords) as chords,
        max_by(key_id, support - 1e-6 * key_id) as key_id
    from smoothed
    group by piece_id, place
),

islands as (
    select
        *,
        place - row_number() over (partition by piece_id, key_id order by place) as island
    from chosen
),

-- A key must last three chords, or up to eight in a long piece. A shorter one gives way to the one before.
runs as (
    select
        piece_id,
        key_id,
        min(first_frame) as first_frame,
        max(end_frame) as end_frame,
        case when count(*) >= least(greatest(min(chords) // 25, 3), 8) then key_id end as lasting_key_id
    from islands
    group by piece_id, key_id, island
),

settled as (
    select
        piece_id,
        first_frame,
        max(end_frame) over (partition by piece_id) as end_frame,
        coalesce(
            last_value(lasting_key_id ignore nulls) over (partition by piece_id order by first_frame),
            last_value(lasting_key_id ignore nulls) over (partition by piece_id order by first_frame desc),
            first_value(key_id) over (partition by piece_id order by first_frame)
        ) as key_id
    from runs
),

changes as (
    select
        *,
        lag(key_id) over (partition by piece_id order by first_frame) as key_before
    from settled
)

select
    piece_id,
    first_frame,
    cast(coalesce(lead(first_frame) over in_time, end_frame) - first_frame as integer) as frames,
    cast(key_id as integer) as key_id
from changes
where key_id is distinct from key_before
window in_time as (partition by piece_id order by first_frame)
