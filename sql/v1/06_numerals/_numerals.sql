-- The Roman numeral of each quality on each degree of a mode, in root position and without its seventh. `resolves` says
-- whether the next root lies a fifth below. `fifths` places the root on the line of fifths, from the tonic.
with chords as (
    select
        degrees.*,
        qualities.quality_id,
        qualities.quality,
        qualities.third,
        qualities.sign,
        outcomes.resolves,
        (degrees.degree + case when qualities.sign = '°' then 1 else 5 end) % 12 as target_degree
    from _degrees as degrees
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
    inner join _degrees as targets on chords.mode = targets.mode and chords.target_degree = targets.degree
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
        when third = 3 and degree = 10 then 'bvii'
        when third = 3 then lower(name)
        else name
    end as head,
    case when is_applied then '/' || target else '' end as target,
    case
        when is_applied then target_fifths + case when sign = '°' then 5 else 1 end
        else fifths
    end as fifths
from judged
