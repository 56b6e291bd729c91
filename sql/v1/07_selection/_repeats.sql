-- Each piece that repeats another, with its best match. The columns are those of duplicate_pieces.
--
-- @cached whole
with matches as (
    select
        piece_id,
        first_of_composer as other_id,
        'same_music' as kind,
        1 as similarity
    from _same_music
    union all
    select
        piece_id,
        first_of_all as other_id,
        'same_music' as kind,
        1 as similarity
    from _same_music
    union all
    select
        piece_id,
        other_id,
        'close_version' as kind,
        similarity
    from _close_versions
    union all
    select
        other_id as piece_id,
        piece_id as other_id,
        'close_version' as kind,
        similarity
    from _close_versions
),

ranked as (
    select
        later.piece_id,
        later.path,
        later.composer,
        earlier.piece_id as duplicate_of,
        earlier.path as duplicate_of_path,
        matches.kind,
        matches.similarity,
        later.composer = earlier.composer as same_composer,
        row_number() over (
            partition by later.piece_id
            order by
                later.composer = earlier.composer desc, matches.kind desc, matches.similarity desc,
                earlier.precedence asc
        ) as place
    from matches
    inner join _compared_pieces as later on matches.piece_id = later.piece_id
    inner join _compared_pieces as earlier on matches.other_id = earlier.piece_id
    where earlier.precedence < later.precedence
)

select
    piece_id,
    path,
    composer,
    duplicate_of,
    duplicate_of_path,
    kind,
    cast(similarity as double) as similarity,
    same_composer
from ranked
where place = 1
