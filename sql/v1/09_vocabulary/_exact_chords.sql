-- The codewords that are exactly a row of _qualities, named and numbered as in C major.
with spelled as (
    select
        _rotated(tones.codeword, (12 - _degrees.degree) % 12) as codeword,
        _degrees.degree as root,
        _qualities.name as quality,
        roots.note_name,
        case
            -- Beyond the dominant, the scale's triads are minor or diminished.
            when _qualities.numeral_case = 'upper' or (_qualities.numeral_case = 'scale' and _degrees.fifths <= 1)
                then _degrees.name
            else lower(_degrees.name)
        end || coalesce(split_part(_qualities.figures, '|', 1), '') as roman_numeral
    from _qualities
    inner join _quality_tones as tones on _qualities.name = tones.name
    cross join _degrees
    inner join _note_names as roots on _degrees.fifths = roots.fifths
    where _qualities.names_codewords and _degrees.mode = 'major'
),

-- A symmetric chord has several roots: take B, the leading tone, if it is one, and else the lowest.
preferred as (
    select
        *,
        row_number() over (partition by codeword order by (root + 1) % 12) as place
    from spelled
)

select
    codeword,
    note_name || ' ' || quality as chord_name,
    roman_numeral,
    quality
from preferred
where place = 1
