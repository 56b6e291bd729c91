-- The codewords that spell a chord of _chord_types, named and numbered as in C major.
with degrees as (
    select *
    from (
        values
        (0, 'I', true), (1, 'bII', true), (2, 'II', false), (3, 'bIII', true),
        (4, 'III', false), (5, 'IV', true), (6, '#IV', false), (7, 'V', true),
        (8, 'bVI', true), (9, 'VI', false), (10, 'bVII', true), (11, 'VII', false)
    ) as scale (root, numeral, is_major)
),

spelled as (
    select
        cast(sum(2048 >> ((degrees.root + tones.pitch_class) % 12)) as integer) as codeword,
        degrees.root,
        _chord_types.quality,
        case
            when _chord_types.numeral_case = 'upper' or (_chord_types.numeral_case = 'scale' and degrees.is_major)
                then degrees.numeral
            else lower(degrees.numeral)
        end || coalesce(_chord_types.figure, '') as roman_numeral
    from _chord_types
    inner join _pitch_classes as tones on substring(_chord_types.bits, tones.pitch_class + 1, 1) = '1'
    cross join degrees
    group by
        degrees.root, degrees.numeral, degrees.is_major,
        _chord_types.quality, _chord_types.numeral_case, _chord_types.figure
),

-- A symmetric chord has several roots: take B, the leading tone, if it is one, and else the lowest.
preferred as (
    select
        *,
        row_number() over (partition by codeword order by (root + 1) % 12) as place
    from spelled
)

select
    preferred.codeword,
    roots.major_tonic || ' ' || preferred.quality as chord_name,
    preferred.roman_numeral,
    preferred.quality
from preferred
inner join _pitch_classes as roots on preferred.root = roots.pitch_class
where preferred.place = 1
