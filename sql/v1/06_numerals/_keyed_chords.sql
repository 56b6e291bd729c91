-- Each frame's chord in its local key, with the root that comes next. Two chords sound alike whatever their root, and
-- are told only here: a diminished seventh, and a German sixth, which sounds like a dominant seventh.
with compared as (
    select
        *,
        -- The four roots of a diminished seventh are one.
        case when quality_id = 5 then 12 + root % 3 else root end as sound
    from _frame_chords
),

changes as (
    select
        *,
        case when sound <> lag(sound) over (partition by piece_id order by frame) then root end as new_root
    from compared
),

followed as (
    select
        *,
        first_value(new_root ignore nulls) over (
            partition by piece_id order by frame rows between 1 following and 32 following
        ) as next_root
    from changes
),

keyed as (
    select
        followed.*,
        _block_keys.key_id,
        _block_keys.key_id % 12 as tonic,
        followed.quality_id = 3
        and (followed.root + 4) % 12 = _block_keys.key_id % 12
        and coalesce(followed.next_root, -1) <> (followed.root + 5) % 12 as is_german_sixth
    from followed
    inner join _block_keys on followed.piece_id = _block_keys.piece_id and followed.frame // 4 = _block_keys.block
)

select
    piece_id,
    frame,
    bar_ordinal,
    key_id,
    next_root,
    bass_pitch,
    thousandths,
    case when is_german_sixth then 12 else quality_id end as quality_id,
    case
        when is_german_sixth then root + 10
        when quality_id <> 5 then root
        -- The leading note of the key, or else that of the next chord, or else that of the dominant.
        when (root + 13 - tonic) % 3 = 0 then tonic + 11
        when (root + 13 - next_root) % 3 = 0 then next_root + 11
        when (root + 12 - tonic) % 3 = 0 then tonic + 6
        else root
    end % 12 as root
from keyed
