-- Runs of frames in one local key. A key changes only with the chord, and holds through a rest.
--
-- @cached
with paced as (
    select
        *,
        -- A long piece changes key slowly, and one of 400 chords counts as wholly slow.
        power(least(chords / 400, 1), 2) as slow,
        sum(chance * steady) over whole / sum(chance) over whole / 1e4 as steadiness,
        sum(chance) over (partition by piece_id, key_id) / chords / 1e4 as share_of_piece
    from _key_chances
    window whole as (partition by piece_id)
),

smoothed as (
    select
        *,
        (2 * chance + sum(chance) over near + slow * (sum(chance) over wide / 2 + sum(chance) over widest / 4))
        -- In a short and restless piece, such as a song, the model clings too long to the main key.
        * power(share_of_piece + 0.02, -0.4 * (1 - steadiness) * (1 - slow)) as support
    from paced
    window
        near as (partition by piece_id, key_id order by place range between 1 preceding and 1 following),
        wide as (partition by piece_id, key_id order by place range between 8 preceding and 8 following),
        widest as (partition by piece_id, key_id order by place range between 32 preceding and 32 following)
),

chosen as (
    select
        piece_id,
        place,
        min(first_frame) as first_frame,
        min(greatest(8 * slow, 1 + least(24 * steadiness * steadiness, chords / 6))) as fewest_chords,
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

-- A key must last two chords, and longer in a slow or steady piece. A shorter one gives way to the one before.
-- An analyst's keys all count, and the piece's own key serves if no frame has a chord.
runs as (
    select
        piece_id,
        key_id,
        min(first_frame) as first_frame,
        case when count(*) >= min(fewest_chords) then key_id end as lasting_key_id
    from islands
    group by piece_id, key_id, island
    union all
    select
        piece_id,
        label_key_id as key_id,
        frame as first_frame,
        label_key_id as lasting_key_id
    from _frame_chords
    where label_key_id is not null
    union all
    select
        piece_id,
        key_id,
        2147483647 as first_frame,
        null as lasting_key_id
    from _model_keys
),

-- The first key that lasts, or else the first. Reading the runs twice also has them planned apart from what follows:
-- DuckDB 1.4 takes twice as long to plan for each further window in one chain.
openings as (
    select
        piece_id,
        min_by(key_id, first_frame + case when lasting_key_id is null then 4294967296 else 0 end) as key_id
    from runs
    group by piece_id
),

settled as (
    select
        runs.piece_id,
        runs.first_frame,
        coalesce(
            last_value(runs.lasting_key_id ignore nulls) over (partition by runs.piece_id order by runs.first_frame),
            openings.key_id
        ) as key_id
    from runs
    inner join openings on runs.piece_id = openings.piece_id
),

changes as (
    select
        *,
        lag(key_id) over (partition by piece_id order by first_frame) as key_before
    from settled
),

starts as (
    select
        changes.piece_id,
        changes.key_id,
        case when changes.key_before is null then extents.first_frame else changes.first_frame end as first_frame,
        extents.last_frame + 1 as end_frame
    from changes
    inner join _frame_extents as extents on changes.piece_id = extents.piece_id
    where changes.key_id is distinct from changes.key_before
)

select
    piece_id,
    first_frame,
    cast(coalesce(lead(first_frame) over in_time, end_frame) - first_frame as integer) as frames,
    cast(key_id as integer) as key_id
from starts
window in_time as (partition by piece_id order by first_frame)
