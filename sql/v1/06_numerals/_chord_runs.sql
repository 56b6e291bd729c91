-- Runs of frames with one chord, bass and local key, named in that key. A `step` is a run of runs with one bare numeral
-- and key: a chord that is held, inverted or given a seventh, even across a rest.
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
        row_number() over (partition by piece_id order by min(frame)) as ordinal,
        case when root <> lag(root) over (partition by piece_id order by min(frame)) then root end as new_root
    from islands
    group by piece_id, root, quality_id, bass, key_id, island
),

-- A labelled bass that is no chord tone, such as a suspension, counts as the tone that it stands for.
followed as (
    select
        *,
        (bass - root + 12) % 12 // 3 as inversion,
        first_value(new_root ignore nulls) over (
            partition by piece_id order by ordinal rows between 1 following and 32 following
        ) as next_root
    from runs
),

named as (
    select
        runs.*,
        _numerals.head || qualities.sign || _numerals.target as bare_numeral,
        case when runs.quality_id = 15 then 'Cad' else _numerals.head end || qualities.seventh_sign || case
            when runs.quality_id = 15 then '64'
            when _numerals.head = '' or qualities.sign like 'sus%' then ''
            when qualities.seventh is null
                then case runs.inversion when 0 then '' when 1 then '6' else '64' end
            else case runs.inversion when 0 then '7' when 1 then '65' when 2 then '43' else '42' end
        end || _numerals.target as numeral,
        qualities.quality,
        _keys.fifths + _numerals.fifths as fifths,
        -- Musicians write major chords from Fb to A#, minor ones from Gb, and a leading note up to F##.
        case when qualities.third = 4 then -8 else -6 end as flattest,
        case when qualities.fifth = 6 then 13 else 10 end as sharpest
    from followed as runs
    inner join _keys on runs.key_id = _keys.key_id
    inner join _chord_qualities as qualities on runs.quality_id = qualities.quality_id
    inner join _numerals
        on
            _keys.mode = _numerals.mode
            and (runs.root - _keys.tonic + 12) % 12 = _numerals.degree
            and runs.quality_id = _numerals.quality_id
            and coalesce(runs.next_root = (runs.root + 5) % 12, false) = _numerals.resolves
),

compared as (
    select
        *,
        bare_numeral = lag(bare_numeral) over in_time and key_id = lag(key_id) over in_time as is_same_step
    from named
    window in_time as (partition by piece_id order by ordinal)
)

select
    piece_id,
    cast(ordinal - 1 as integer) as ordinal,
    cast(count(case when is_same_step then null else 1 end) over (partition by piece_id order by ordinal) as integer)
        as step,
    first_frame,
    frames,
    key_id,
    root,
    quality_id,
    bass,
    _spelled(fifths + case when fifths > sharpest then -12 when fifths < flattest then 12 else 0 end)
    || ' ' || quality as chord_name,
    numeral,
    bare_numeral,
    thousandths
from compared
