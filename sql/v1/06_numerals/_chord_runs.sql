-- Runs of frames with one chord, bass and local key, named in that key. A step goes on across a rest.
--
-- @cached
with islands as (
    select
        *,
        frame - row_number() over (partition by piece_id, root, quality_id, bass, key_id order by frame) as island
    from _keyed_chords
),

runs as (
    select
        piece_id,
        root,
        quality_id,
        bass,
        key_id,
        min(frame) as first_frame,
        cast(count(*) as integer) as frames,
        list_transform(list_sort(array_agg(frame * cast(1024 as bigint) + thousandths)), lambda one: one % 1024)
            as thousandths,
        cast(null as varchar) as analyst,
        cast(row_number() over (partition by piece_id order by min(frame)) - 1 as integer) as ordinal
    from islands
    group by piece_id, root, quality_id, bass, key_id, island
)

select
    piece_id,
    ordinal,
    step,
    first_frame,
    frames,
    key_id,
    mode,
    root,
    degree,
    quality_id,
    bass,
    inversion,
    chord_name,
    numeral,
    bare_numeral,
    thousandths
from _named_chords('runs')
