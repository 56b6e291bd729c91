-- The bar and beat at which each frame starts. A group of beats is half a bar of 4/4 or 6/8, or all of 2/4 or 3/4.
with grids as (
    select
        _bar_runs.*,
        _frame_units(_bar_runs.beat_units, settings.frame_beats) as frame_units
    from _bar_runs
    cross join settings
),

reaches as (
    select
        grids.*,
        greatest((grids.start_units + grids.frame_units - 1) // grids.frame_units, extents.first_frame) as first_frame,
        least((grids.end_units - 1) // grids.frame_units, extents.last_frame) as last_frame
    from grids
    inner join _frame_extents as extents on grids.piece_id = extents.piece_id
),

frames as (
    select
        *,
        unnest(generate_series(first_frame, last_frame)) as frame
    from reaches
    where first_frame <= last_frame
),

counted as (
    select
        *,
        frame * frame_units - downbeat_units as since_downbeat,
        bars_before + coalesce((frame * frame_units - downbeat_units) // bar_units, 0) as bar_ordinal
    from frames
)

select
    piece_id,
    cast(frame as integer) as frame,
    coalesce(number, cast(bar_ordinal + 1 as varchar)) as bar,
    1 + coalesce(since_downbeat % bar_units, since_downbeat) / beat_units as beat,
    cast(bar_ordinal as integer) as bar_ordinal,
    meter_beats,
    case when meter_beats % 3 = 0 then 3 else 2 end as group_beats,
    denominator
from counted
