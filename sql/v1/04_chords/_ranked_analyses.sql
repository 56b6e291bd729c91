-- The analyses of each piece that can be used, best first: the one that settings.analyst names, one given with
-- --analyses, one that is no program's work, and the rest. One with a doubt is used only if it is named.
with contents as (
    select
        piece_id,
        analyst,
        bool_or(cadence <> '') as has_cadences
    from _labels
    where root >= 0
    group by piece_id, analyst
),

judged as (
    select
        _analyses.*,
        contents.has_cadences,
        lower(_analyses.analyst) = lower(settings.analyst) as is_named_in_full,
        settings.analyst <> '' and contains(lower(_analyses.analyst), lower(settings.analyst)) as is_named,
        case when _analyses.origin in ('folder', 'file') then 1 when _analyses.is_automatic then 3 else 2 end as tier
    from _analyses
    inner join contents on _analyses.piece_id = contents.piece_id and _analyses.analyst = contents.analyst
    cross join settings
)

select
    piece_id,
    analyst,
    digest,
    has_cadences,
    row_number() over (partition by piece_id order by is_named_in_full desc, is_named desc, tier asc, analyst asc)
        as place
from judged
where doubt = '' or is_named or origin = 'file'
