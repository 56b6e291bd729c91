-- What to call a file in a list: the title from the user's table, else the header's, else the file's name. Where a
-- composer has several alike, as much of the path follows as tells them apart.
--
-- piece_id: The piece.
-- title: Such as "Allegro (sonata-3/1.krn)".
with named as (
    select
        piece_id,
        composer,
        path,
        case when title_from = 'metadata' then title else coalesce(header_title, title) end as title,
        regexp_extract(path, '([^/]*)$', 1) as file_name,
        regexp_extract(path, '([^/]*/?[^/]*)$', 1) as with_folder
    from pieces
)

select
    piece_id,
    title || case
        when count(*) over (partition by composer, lower(title)) = 1 then ''
        when count(*) over (partition by composer, lower(title), file_name) = 1 then ' (' || file_name || ')'
        when count(*) over (partition by composer, lower(title), with_folder) = 1 then ' (' || with_folder || ')'
        else ' (' || path || ')'
    end as title
from named
