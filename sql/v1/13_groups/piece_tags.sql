-- Something known of a readable piece. A piece may have several values of one tag, such as genre. A tag that the
-- user's tables give replaces ours for that piece.
--
-- piece_id: The piece.
-- tag: One of composer, collection, genre, decade, mode, meter, format, instrument, work and movement, or a further
--   column of the user's tables.
-- value: Such as motet, 1720s, minor or 3/4. The meter is the one that lasts longest; only analysed pieces have a mode.
-- source: Where it came from: metadata, composers, option, header, folder, path, file, or found for a key.
with ours as (
    select
        pieces.piece_id,
        tags.tag,
        case tags.tag
            when 'composer' then pieces.composer
            when 'collection' then pieces.collection
            when 'decade' then cast(pieces.year - pieces.year % 10 as varchar) || 's'
            when 'mode' then _analysed.mode
            when 'meter' then _main_meters.meter
            when 'format' then pieces.format
        end as value,
        case tags.tag
            when 'composer' then coalesce(pieces.composer_from, 'folder')
            when 'collection' then 'folder'
            when 'decade' then pieces.year_from
            when 'mode' then _analysed.key_from
            else 'file'
        end as source
    from pieces
    cross join (values ('composer'), ('collection'), ('decade'), ('mode'), ('meter'), ('format')) as tags (tag)
    left join _analysed on pieces.piece_id = _analysed.piece_id
    left join _main_meters on pieces.piece_id = _main_meters.piece_id
    where pieces.refusal is null
    union all
    select
        piece_id,
        'instrument' as tag,
        instrument as value,
        'file' as source
    from _piece_instruments
)

select ours.*
from ours
left join _stated_tags on ours.piece_id = _stated_tags.piece_id and ours.tag = _stated_tags.tag
where ours.value is not null and _stated_tags.piece_id is null
union all
select _stated_tags.*
from _stated_tags
inner join pieces on _stated_tags.piece_id = pieces.piece_id
where pieces.refusal is null
