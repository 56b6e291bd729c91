-- The labels with their places, and their durations in quarter notes.
select
    _labels.*,
    places.bar,
    places.beat,
    places.counted_beat,
    places.place,
    places.frame,
    (coalesce(
        lead(_labels.tick) over (partition by _labels.piece_id, _labels.analyst order by _labels.tick),
        greatest(pieces.length_ticks, _labels.tick)
    ) - _labels.tick) / pieces.ppq as duration
from _labels
inner join pieces on _labels.piece_id = pieces.piece_id
inner join _tick_places('_labels') as places on _labels.piece_id = places.piece_id and _labels.tick = places.tick
