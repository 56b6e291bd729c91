-- Each row of _qualities as a codeword on C. third, fifth and seventh are the semitones above the root of its second,
-- third and fourth tone.
select
    _qualities.name,
    max(case when places.place = 2 then _note_names.pitch_class end) as third,
    max(case when places.place = 3 then _note_names.pitch_class end) as fifth,
    max(case when places.place = 4 then _note_names.pitch_class end) as seventh,
    cast(sum(_note_bit(_note_names.pitch_class)) as integer) as codeword
from _qualities
cross join (values (1), (2), (3), (4), (5)) as places (place)
inner join _note_names on split_part(_qualities.tones, ' ', places.place) = _note_names.note_name
group by _qualities.name
