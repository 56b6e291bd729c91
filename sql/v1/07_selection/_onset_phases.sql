-- How many of a piece's notes begin at each point of the beat. Percussion never counts.
with phases as (
    select
        notes.piece_id,
        _beat_spans.beat_units,
        (_beat_spans.origin + notes.start_tick * _beat_spans.units_per_tick) % _beat_spans.beat_units as phase
    from notes
    inner join _beat_spans
        on
            notes.piece_id = _beat_spans.piece_id
            and notes.start_tick >= _beat_spans.start_tick
            and notes.start_tick < _beat_spans.end_tick
    where notes.channel <> 9
)

select
    piece_id,
    phase,
    beat_units,
    count(*) as onsets
from phases
group by piece_id, phase, beat_units
