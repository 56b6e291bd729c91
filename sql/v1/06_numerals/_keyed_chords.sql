-- Each frame's chord in its local key. The key settles what the sound leaves open: the root of a diminished seventh, a
-- German sixth against a dominant seventh, a silent third, and a cadential six-four. A label stands as it is, except
-- that a chord symbol for the tonic six-four before the dominant is cadential too.
with compared as (
    select
        _frame_chords.*,
        qualities.name in ('major', 'minor') as is_triad,
        qualities.name = 'major' as is_major,
        qualities.name = 'dominant seventh' as is_dominant_seventh,
        qualities.name = 'diminished seventh' as is_diminished_seventh,
        qualities.is_six_four,
        -- The four roots of a diminished seventh are one.
        case when qualities.name = 'diminished seventh' then 12 + root % 3 else root end as sound
    from _frame_chords
    inner join _chord_qualities as qualities on _frame_chords.quality_id = qualities.quality_id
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
        keys.key_id,
        keys.tonic,
        _degrees.name as degree,
        _degrees.triad,
        _has_note(_rotated(followed.sounding, keys.tonic), 0) as has_tonic,
        _has_note(_rotated(followed.sounding, keys.tonic), 2) as has_supertonic,
        _has_third(_rotated(followed.sounding, keys.tonic)) as has_mediant,
        _has_note(_rotated(followed.sounding, keys.tonic), 11) as has_leading_note
    from followed
    inner join _frame_keys on followed.piece_id = _frame_keys.piece_id and followed.frame = _frame_keys.frame
    inner join _spelled_keys as keys on _frame_keys.key_id = keys.key_id
    inner join _degrees on _interval(keys.tonic, followed.root) = _degrees.degree and keys.mode = _degrees.mode
),

judged as (
    select
        *,
        -- A dominant seventh a semitone above the dominant, which does not fall a fifth.
        not is_label and is_dominant_seventh and _interval(tonic, root) = 8
        and coalesce(next_root, -1) <> (root + 5) % 12 as is_german_sixth,
        -- The tonic chord over the dominant, whichever of the two the model has taken for the root.
        _interval(tonic, bass) = 7 and case
            when label_key_id is not null then false
            when degree = 'I' then is_triad and _is_tonic_six_four(tonic, root, bass, next_root)
            when is_label or degree <> 'V' or has_leading_note then false
            when is_six_four then has_tonic or has_mediant
            else is_major and has_tonic and has_mediant and not has_supertonic
        end as is_cadential,
        case when not is_label and is_triad and not _has_third(_rotated(sounding_in_bar, root)) then triad end
            as triad_of_key
    from keyed
)

select
    judged.piece_id,
    judged.frame,
    judged.key_id,
    judged.thousandths,
    case when triad_of_key is not null and _interval(root, bass) in (3, 4) then root else bass end as bass,
    coalesce(settled.quality_id, judged.quality_id) as quality_id,
    case
        when is_german_sixth then root + 10
        when is_cadential then bass
        when is_label or not is_diminished_seventh then root
        -- The leading note of the key, or else that of the next chord, or else that of the dominant.
        when (root + 13 - tonic) % 3 = 0 then tonic + 11
        when (root + 13 - next_root) % 3 = 0 then next_root + 11
        when (root + 12 - tonic) % 3 = 0 then tonic + 6
        else root
    end % 12 as root
from judged
left join _qualities as settled on settled.name = case
    when is_german_sixth then 'German sixth'
    when is_cadential then 'cadential six-four'
    when is_six_four and not is_label then 'major'
    else triad_of_key
end
