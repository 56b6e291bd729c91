-- The analyses of each piece that can be used, best first: the one that settings.analyst names, then a person's before
-- a program's, and among either one given with --analyses. One with a doubt is used only if it is named. The home key
-- is the one that the file states, or else that of its first label.
with contents as (
    select
        piece_id,
        analyst,
        bool_or(cadence <> '') as has_cadences,
        min_by(key_id, tick) as first_key_id
    from _labels
    where root >= 0
    group by piece_id, analyst
),

judged as (
    select
        _analyses.*,
        contents.has_cadences,
        coalesce(nullif(_analyses.key_id, -1), nullif(contents.first_key_id, -1)) as home_key_id,
        lower(_analyses.analyst) in (lower(settings.analyst), lower(settings.analyst) || ' (edited)')
            as is_named_in_full,
        settings.analyst <> ''
        and contains(lower(_analyses.analyst || ' ' || _analyses.credit), lower(settings.analyst)) as is_named,
        _analyses.origin in ('folder', 'file') as is_given
    from _analyses
    inner join contents on _analyses.piece_id = contents.piece_id and _analyses.analyst = contents.analyst
    cross join settings
)

select
    piece_id,
    analyst,
    digest,
    has_cadences,
    home_key_id,
    is_automatic,
    row_number() over (
        partition by piece_id
        order by is_named_in_full desc, is_named desc, is_automatic asc, is_given desc, analyst asc
    ) as place
from judged
where doubt = '' or is_named or origin = 'file'
