-- Each of the 4,096 codewords, spelled out. The names are blind to mode and context, and notes are always spelled with
-- sharps; the view chords names what is heard in a piece.
--
-- codeword: From 0 to 4095.
-- bits: Twelve digits from C to B, such as 100010010000.
-- note_names: Its pitch classes from C upwards, such as C-E-G; empty for silence.
-- filling: How many pitch classes it has.
-- chord_name: Root and quality, such as "G dominant seventh"; null if it is no common chord.
-- roman_numeral: The chord's degree in C major, such as V7. A minor is vi.
-- prime_form: Prime form of its set class in Rahn's ordering, such as [0,3,7].
-- interval_vector: How often it holds each interval class from 1 to 6, such as <0,0,1,1,1,0>.
with spellings as (
    select
        _rotations.codeword,
        string_agg(
            case when _rotations.codeword & _pitch_classes.bit_value > 0 then '1' else '0' end, ''
            order by _pitch_classes.pitch_class
        ) as bits,
        string_agg(
            case when _rotations.codeword & _pitch_classes.bit_value > 0 then _pitch_classes.note_name end, '-'
            order by _pitch_classes.pitch_class
        ) as note_names,
        -- Read with C as the lowest bit, a codeword is its own inversion.
        string_agg(
            case when (_rotations.codeword >> _rotations.shift) & 1 = 1 then cast(_rotations.shift as varchar) end,
            ',' order by _rotations.shift
        ) as members,
        cast(sum(((_rotations.codeword >> _rotations.shift) & 1) * _pitch_classes.bit_value) as integer) as inversion,
        min(_rotations.rotated) as most_compact,
        string_agg(
            case
                when _rotations.shift between 1 and 6
                    then cast(_intervals(_rotations.codeword, _rotations.shift) as varchar)
            end,
            ',' order by _rotations.shift
        ) as intervals
    from _rotations
    inner join _pitch_classes on _rotations.shift = _pitch_classes.pitch_class
    group by _rotations.codeword
)

select
    spellings.codeword,
    spellings.bits,
    coalesce(spellings.note_names, '') as note_names,
    cast(bit_count(spellings.codeword) as integer) as filling,
    case when spellings.codeword = 0 then 'silence' else _exact_chords.chord_name end as chord_name,
    _exact_chords.roman_numeral,
    '[' || coalesce(prime.members, '') || ']' as prime_form,
    '<' || spellings.intervals || '>' as interval_vector
from spellings
inner join spellings as inverted on spellings.inversion = inverted.codeword
inner join spellings as prime on least(spellings.most_compact, inverted.most_compact) = prime.codeword
left join _exact_chords on spellings.codeword = _exact_chords.codeword
