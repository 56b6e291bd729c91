-- What to call a file in a list: the title from the user's table or When in Rome's folders, else the header's, else the
-- file's name. Where a composer has several alike, as much of the path follows as tells them apart.
--
-- piece_id: The piece.
-- title: Such as "Allegro (sonata-3/1.krn)".
with named as (
    select
        piece_id,
        path,
        case when title_from is not null then title else coalesce(header_title, title) end as title,
        regexp_extract(path, '([^/]*)$', 1) as file_name,
        regexp_extract(path, '([^/]*/?[^/]*)$', 1) as with_folder,
        -- When in Rome has each piece twice, and only the analysed one has the title of its folders.
        concat_ws('/', composer, nullif(title_from, 'metadata')) as owner
    from pieces
)

select
    piece_id,
    title || case
        when count(*) over (partition by owner, lower(title)) = 1 then ''
        when count(*) over (partition by owner, lower(title), file_name) = 1 then ' (' || file_name || ')'
        when count(*) over (partition by owner, lower(title), with_folder) = 1 then ' (' || with_folder || ')'
        else ' (' || path || ')'
    end as title
from named
