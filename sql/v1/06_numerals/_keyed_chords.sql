-- Each frame's chord in its local key. The key settles what the sound leaves open: the root of a diminished seventh, a
-- German sixth against a dominant seventh, a silent third, and a cadential six-four. A label stands as it is, except
-- that a tonic six-four before the dominant is cadential there too.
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
        bit_or(sounding) over (partition by piece_id, bar_ordinal, root) as sounding_in_bar,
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
        _frame_keys.key_id,
        _frame_keys.key_id % 12 as tonic,
        (followed.root + 12 - _frame_keys.key_id % 12) % 12 as degree,
        _rotated(followed.sounding, _frame_keys.key_id % 12) as from_tonic
    from followed
    inner join _frame_keys on followed.piece_id = _frame_keys.piece_id and followed.frame = _frame_keys.frame
),

judged as (
    select
        keyed.*,
        not is_label and quality_id = 3 and keyed.degree = 8 and coalesce(next_root, -1) <> (root + 5) % 12
            as is_german_sixth,
        -- The tonic chord over the dominant, whichever of the two the model has taken for the root.
        -- From the tonic, 2048 is itself, 512 the second, 384 either third and 1 the leading note.
        bass = (tonic + 7) % 12 and case
            when keyed.degree = 0 then quality_id in (1, 2) and coalesce(next_root, -1) = bass
            when is_label then false
            when keyed.degree = 7 and quality_id = 15 then from_tonic & 2432 > 0 and from_tonic & 1 = 0
            else keyed.degree = 7 and quality_id = 1 and from_tonic & 2561 = 2048 and from_tonic & 384 > 0
        end as is_cadential,
        case
            when not is_label and quality_id in (1, 2) and _rotated(sounding_in_bar, root) & 384 = 0 then _degrees.triad
        end as third_of_key
    from keyed
    inner join _degrees on keyed.degree = _degrees.degree and (keyed.key_id >= 12) = (_degrees.mode = 'minor')
)

select
    piece_id,
    frame,
    key_id,
    thousandths,
    case when third_of_key > 0 and (bass + 12 - root) % 12 in (3, 4) then root else bass end as bass,
    case
        when is_german_sixth then 12
        when is_cadential then 15
        when third_of_key = 3 then 2
        when third_of_key = 4 or (quality_id = 15 and not is_label) then 1
        else quality_id
    end as quality_id,
    case
        when is_german_sixth then root + 10
        when is_cadential then bass
        when quality_id <> 5 or is_label then root
        -- The leading note of the key, or else that of the next chord, or else that of the dominant.
        when (root + 13 - tonic) % 3 = 0 then tonic + 11
        when (root + 13 - next_root) % 3 = 0 then next_root + 11
        when (root + 12 - tonic) % 3 = 0 then tonic + 6
        else root
    end % 12 as root
from judged
