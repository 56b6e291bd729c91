-- The qualities that a chord may have. A cadential six-four is a major chord that is delayed by a sixth and a fourth
-- over its root: it has a `name` of its own, and its `quality` is major.
select
    _qualities.quality_id,
    _qualities.name,
    case when _qualities.name = 'cadential six-four' then 'major' else _qualities.name end as quality,
    _qualities.name = 'cadential six-four' as is_six_four,
    tones.third,
    tones.fifth,
    tones.seventh,
    tones.codeword,
    _qualities.numeral_case,
    coalesce(_qualities.sign, '') as sign,
    _qualities.figures,
    _qualities.degree as own_degree
from _qualities
inner join _quality_tones as tones on _qualities.name = tones.name
where _qualities.quality_id is not null
