-- The labels with their bars and beats. `beat` counts notes of the denominator, and `counted_beat` follows
-- settings.beat_unit. `place` is in frames, with a fraction, and `duration` in quarter notes.
-- Labels and barlines are sorted together, and each label takes the last barline so far. A join on a range of ticks
-- would compare every label with every bar of its piece.
with events as (
    select
        piece_id,
        tick,
        cast(null as bigint) as barline
    from _labels
    union all
    select
        piece_id,
        start_tick as tick,
        start_tick as barline
    from _every_bar
),

places as (
    select
        piece_id,
        tick,
        max(max(barline)) over (partition by piece_id order by tick) as barline
    from events
    group by piece_id, tick
)

select
    _labels.*,
    bars.number as bar,
    1 + (_labels.tick - bars.downbeat_tick) * bars.denominator / (4 * pieces.ppq) as beat,
    1 + (_labels.tick - bars.downbeat_tick) * spans.units_per_tick / spans.beat_units as counted_beat,
    (spans.origin + _labels.tick * spans.units_per_tick) / _frame_units(spans.beat_units, settings.frame_beats)
        as place,
    (coalesce(
        lead(_labels.tick) over (partition by _labels.piece_id, _labels.analyst order by _labels.tick),
        greatest(pieces.length_ticks, _labels.tick)
    ) - _labels.tick) / pieces.ppq as duration,
    cast(
        (spans.origin + _labels.tick * spans.units_per_tick) // _frame_units(spans.beat_units, settings.frame_beats)
        as integer
    ) as frame
from _labels
inner join pieces on _labels.piece_id = pieces.piece_id
inner join places on _labels.piece_id = places.piece_id and _labels.tick = places.tick
left join _every_bar as bars
    on _labels.piece_id = bars.piece_id and places.barline = bars.start_tick and _labels.tick < bars.end_tick
left join _beat_spans as spans
    on _labels.piece_id = spans.piece_id and _labels.tick >= spans.start_tick and _labels.tick < spans.end_tick
cross join settings
