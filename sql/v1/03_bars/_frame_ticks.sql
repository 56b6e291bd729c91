-- The tick at which each frame begins, rounded down. One that begins in a gap has the tick of the gap.
with spans as (
    select
        _beat_spans.*,
        _frame_units(_beat_spans.beat_units, settings.frame_beats) as frame_units,
        _beat_spans.origin + _beat_spans.end_tick * _beat_spans.units_per_tick as end_units
    from _beat_spans
    cross join settings
),

reaches as (
    select
        *,
        coalesce(lag(end_units) over (partition by piece_id order by start_tick), 0) as start_units
    from spans
),

extents as (
    select
        reaches.*,
        (reaches.start_units + reaches.frame_units - 1) // reaches.frame_units as first_frame,
        least((reaches.end_units - 1) // reaches.frame_units, _frame_extents.last_frame) as last_frame
    from reaches
    inner join _frame_extents on reaches.piece_id = _frame_extents.piece_id
),

frames as (
    select
        *,
        unnest(generate_series(first_frame, last_frame)) as frame
    from extents
    where first_frame <= last_frame
)

select
    _frames.piece_id,
    _frames.frame,
    _frames.codeword,
    greatest(frames.start_tick, (frames.frame * frames.frame_units - frames.origin) // frames.units_per_tick) as tick
from _frames
inner join frames on _frames.piece_id = frames.piece_id and _frames.frame = frames.frame
