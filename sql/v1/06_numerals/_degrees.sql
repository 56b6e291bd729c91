-- The twelve degrees of each mode. `fifths` places one on the line of fifths, from the tonic. `triad` is the third of
-- its own triad, if that is major or minor and so can be a key.
select *
from (
    values
    ('major', 0, 'I', 0, 4),
    ('major', 1, 'bII', -5, null),
    ('major', 2, 'II', 2, 3),
    ('major', 3, 'bIII', -3, null),
    ('major', 4, 'III', 4, 3),
    ('major', 5, 'IV', -1, 4),
    ('major', 6, '#IV', 6, null),
    ('major', 7, 'V', 1, 4),
    ('major', 8, 'bVI', -4, null),
    ('major', 9, 'VI', 3, 3),
    ('major', 10, 'bVII', -2, null),
    ('major', 11, 'VII', 5, null),
    ('minor', 0, 'I', 0, 3),
    ('minor', 1, 'bII', -5, null),
    ('minor', 2, 'II', 2, null),
    ('minor', 3, 'III', -3, 4),
    ('minor', 4, '#III', 4, null),
    ('minor', 5, 'IV', -1, 3),
    ('minor', 6, '#IV', 6, null),
    ('minor', 7, 'V', 1, 4),
    ('minor', 8, 'VI', -4, 4),
    ('minor', 9, '#VI', 3, null),
    ('minor', 10, 'VII', -2, 4),
    ('minor', 11, '#VII', 5, null)
) as degrees (mode, degree, name, fifths, triad)
