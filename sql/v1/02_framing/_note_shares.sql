-- Each note cut at the frame boundaries, in the integer units of _beat_spans.
--
-- @large
with grids as (
    select
        _beat_spans.*,
        cast(round(settings.frame_beats * 1000) as bigint) * (_beat_spans.beat_units // 1000) as frame_units,
        cast(case when settings.include_percussion then -1 else 9 end as smallint) as muted_channel
    from _beat_spans
    cross join settings
),

-- One join by overlap places both ends of a note, ten times faster than an ASOF join for each.
placed as (
    select
        notes.piece_id,
        notes.pitch % 12 as pitch_class,
        grids.beat_units,
        grids.frame_units,
        grids.origin + greatest(notes.start_tick, grids.start_tick) * grids.units_per_tick as onset,
        grids.origin + least(notes.end_tick, grids.end_tick) * grids.units_per_tick as ending
    from notes
    inner join grids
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
        onset // frame_units as first_frame,
        (ending - 1) // frame_units as last_frame
    from placed
),

touched as (
    select
        *,
        -- Most notes lie within one frame, and a series costs more than a list of one.
        unnest(
            case when first_frame = last_frame then [first_frame] else generate_series(first_frame, last_frame) end
        ) as frame
    from bounded
)

select
    piece_id,
    cast(frame as integer) as frame,
    pitch_class,
    least(ending, (frame + 1) * frame_units) - greatest(onset, frame * frame_units) as units,
    beat_units
from touched
