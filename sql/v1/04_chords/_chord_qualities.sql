-- The qualities that the model knows, in the order of its weights. third, fifth and seventh are semitones above the
-- root. A numeral takes its case from the third, and `sign` marks the triad. The last is a major chord
-- that is delayed by a sixth and a fourth over its root, which on the dominant is the cadential six-four.
select
    quality_id,
    quality,
    third,
    fifth,
    seventh,
    sign,
    seventh_sign,
    2048 | (2048 >> third) | (2048 >> fifth) | coalesce(2048 >> seventh, 0) as codeword
from (
    values
    (1, 'major', 4, 7, null, '', ''),
    (2, 'minor', 3, 7, null, '', ''),
    (3, 'dominant seventh', 4, 7, 10, '', ''),
    (4, 'diminished', 3, 6, null, '°', '°'),
    (5, 'diminished seventh', 3, 6, 9, '°', '°'),
    (6, 'minor seventh', 3, 7, 10, '', ''),
    (7, 'half-diminished seventh', 3, 6, 10, '°', 'ø'),
    (8, 'major seventh', 4, 7, 11, '', 'maj'),
    (9, 'augmented', 4, 8, null, '+', '+'),
    (10, 'Italian sixth', 2, 6, null, 'It6', 'It6'),
    (11, 'French sixth', 4, 6, 10, 'Fr6', 'Fr6'),
    (12, 'German sixth', 2, 6, 9, 'Ger6', 'Ger6'),
    (13, 'suspended second', 2, 7, null, 'sus2', 'sus2'),
    (14, 'suspended fourth', 5, 7, null, 'sus4', 'sus4'),
    (15, 'major', 4, 7, null, '', '')
) as qualities (quality_id, quality, third, fifth, seventh, sign, seventh_sign)
