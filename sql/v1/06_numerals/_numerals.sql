-- The Roman numeral of each quality on each degree of a mode, in root position and without its seventh. `resolves` says
-- whether the next root lies a fifth below. `fifths` places the root on the line of fifths, from the tonic.
with degrees as (
    -- `triad` is the third of the degree's own triad, if that is major or minor and so can be a key.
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
),

chords as (
    select
        degrees.*,
        qualities.quality_id,
        qualities.quality,
        qualities.third,
        qualities.sign,
        outcomes.resolves,
        (degrees.degree + case when qualities.sign = '°' then 1 else 5 end) % 12 as target_degree
    from degrees
    cross join _chord_qualities as qualities
    cross join (values (false), (true)) as outcomes (resolves)
),

judged as (
    select
        chords.*,
        targets.fifths as target_fifths,
        case when targets.triad = 3 then lower(targets.name) else targets.name end as target,
        coalesce(chords.target_degree > 0 and case
            when chords.sign = '°' then targets.triad > 0 and chords.degree <> 2
            -- In minor, a major tonic may end a phrase, and a major subdominant belongs to the melodic scale.
            when chords.mode = 'minor' and chords.degree = 5 then chords.resolves and chords.quality_id in (1, 3)
            when chords.mode = 'minor' and chords.degree = 0 and chords.quality = 'major' then chords.resolves
            when chords.quality = 'major' then targets.triad > 0 and chords.triad is distinct from 4
            when chords.quality = 'dominant seventh' then targets.triad > 0 or chords.resolves
        end, false) as is_applied
    from chords
    inner join degrees as targets on chords.mode = targets.mode and chords.target_degree = targets.degree
)

select
    mode,
    degree,
    quality_id,
    resolves,
    case
        when sign like '%6' then ''
        when is_applied then case when sign = '°' then 'vii' else 'V' end
        when sign = '°' and degree = 11 then 'vii'
        when third = 3 then lower(name)
        else name
    end as head,
    case when is_applied then '/' || target else '' end as target,
    case
        when is_applied then target_fifths + case when sign = '°' then 5 else 1 end
        else fifths
    end as fifths
from judged
