-- The labels that were understood, with their bars and beats.
select
    _labels.*,
    bars.number as bar,
    1 + (_labels.tick - bars.downbeat_tick) * bars.denominator / (4 * pieces.ppq) as beat
from _labels
inner join pieces on _labels.piece_id = pieces.piece_id
left join _every_bar as bars
    on _labels.piece_id = bars.piece_id and _labels.tick >= bars.start_tick and _labels.tick < bars.end_tick
where _labels.is_read
