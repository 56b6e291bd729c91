-- The labels that name a chord, in the form of the model's: a cadential six-four has the dominant's root.
select
    _labels.piece_id,
    _labels.analyst,
    _labels.tick,
    case when _labels.is_six_four then _labels.bass else _labels.root end as root,
    qualities.quality_id,
    _labels.bass,
    nullif(_labels.key_id, -1) as key_id
from _labels
inner join _chord_qualities as qualities
    on case when _labels.is_six_four then 'cadential six-four' else _labels.quality end = qualities.name
