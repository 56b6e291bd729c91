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
)

select
    _frames.piece_id,
    _frames.frame,
    _frames.codeword,
    greatest(reaches.start_tick, (_frames.frame * reaches.frame_units - reaches.origin) // reaches.units_per_tick)
        as tick
from _frames
inner join reaches
    on
        _frames.piece_id = reaches.piece_id
        and _frames.frame * reaches.frame_units >= reaches.start_units
        and _frames.frame * reaches.frame_units < reaches.end_units
