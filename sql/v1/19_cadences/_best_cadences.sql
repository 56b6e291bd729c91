-- What searches and pages show: an analyst's cadences where a piece has them, and otherwise the model's.
-- `place` is in frames.
select
    piece_id,
    analyst,
    frame,
    place,
    bar,
    counted_beat as beat,
    cadence as kind,
    label,
    key_id,
    cast(1 as double) as confidence
from _cadences
union all
select
    own.piece_id,
    cast(null as varchar) as analyst,
    own.frame,
    cast(own.frame as double) as place,
    places.bar,
    places.beat,
    own.kind,
    own.kind as label,
    own.key_id,
    own.thousandths / 1000 as confidence
from _model_cadences as own
inner join _frame_positions as places on own.piece_id = places.piece_id and own.frame = places.frame
where own.piece_id not in (select _cadences.piece_id from _cadences)
