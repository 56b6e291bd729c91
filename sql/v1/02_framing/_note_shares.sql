-- Each note cut at the frame boundaries, in the integer units of _beat_spans.
--
-- @large
with placed as (
    -- One join by overlap places both ends of a note, ten times faster than an ASOF join for each.
    select
        notes.piece_id,
        notes.pitch % 12 as pitch_class,
        grids.beat_units,
        grids.frame_units,
        grids.threshold_units,
        grids.origin + greatest(notes.start_tick, grids.start_tick) * grids.units_per_tick as onset,
        grids.origin + least(notes.end_tick, grids.end_tick) * grids.units_per_tick as ending
    from notes
    inner join _frame_grids as grids
        on
            notes.piece_id = grids.piece_id
            and notes.start_tick < grids.end_tick
            and notes.end_tick > grids.start_tick
            and notes.channel <> grids.muted_channel
    where notes.duration_ticks > 0
),

bounded as (
    select
        *,
        onset - onset % frame_units as first_start
    from placed
),

touched as (
    select
        *,
        -- Most notes lie within one frame, and a series costs more than a list of one.
        unnest(
            case
                when ending <= first_start + frame_units then [first_start]
                else generate_series(first_start, ending - 1, frame_units)
            end
        ) as frame_start
    from bounded
)

select
    piece_id,
    cast(frame_start // frame_units as integer) as frame,
    pitch_class,
    least(ending, frame_start + frame_units) - greatest(onset, frame_start) as units,
    beat_units,
    frame_start,
    threshold_units
from touched
