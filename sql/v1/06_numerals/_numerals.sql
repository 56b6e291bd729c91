-- The Roman numeral of each quality on each degree of a mode: its `head`, such as V, and its `target`, such as /ii.
-- `resolves` says whether the next root lies a fifth below. `fifths` places the root on the line of fifths, from the
-- tonic.
with chords as (
    select
        _degrees.*,
        qualities.quality_id,
        qualities.quality,
        qualities.numeral_case,
        qualities.sign,
        qualities.own_degree is not null as has_own_name,
        outcomes.resolves,
        -- What it would be in another key: the degree that its name says, or else the leading note or the dominant.
        roles.fifths as role_fifths,
        _interval(roles.degree, _degrees.degree) as target_degree
    from _degrees
    cross join _chord_qualities as qualities
    cross join (values (false), (true)) as outcomes (resolves)
    inner join _degrees as roles
        on
            roles.mode = 'major'
            and roles.name = coalesce(qualities.own_degree, case when qualities.sign = '°' then 'VII' else 'V' end)
),

judged as (
    select
        chords.*,
        targets.fifths as target_fifths,
        case when targets.triad = 'minor' then lower(targets.name) else targets.name end as target,
        coalesce(targets.name <> 'I' and case
            when chords.has_own_name then true
            when chords.sign = '°' then targets.triad is not null and chords.name <> 'II'
            -- In minor, a major tonic may end a phrase, and a major subdominant belongs to the melodic scale.
            when chords.mode = 'minor' and chords.name = 'IV'
                then chords.resolves and chords.quality in ('major', 'dominant seventh')
            when chords.mode = 'minor' and chords.name = 'I' and chords.quality = 'major' then chords.resolves
            when chords.quality = 'major' then targets.triad is not null and chords.triad is distinct from 'major'
            when chords.quality = 'dominant seventh' then targets.triad is not null or chords.resolves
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
        when has_own_name then ''
        when is_applied then case when sign = '°' then 'vii' else 'V' end
        when sign = '°' and degree = 11 then 'vii'
        when numeral_case = 'lower' and degree = 10 then 'bvii'
        when numeral_case = 'lower' then lower(name)
        else name
    end as head,
    case when is_applied then '/' || target else '' end as target,
    case when is_applied then target_fifths + role_fifths else fifths end as fifths
from judged
