-- The labels that are used, one by one, named as _chord_runs names the model's chords. Chord symbols take the model's
-- key. "No chord", or a label that was not understood, ends a `passage`, and no progression leads across that.
--
-- @only-if chords_from=labels
with chosen as (
    select
        places.*,
        count(case when places.root < 0 then 1 end) over (partition by places.piece_id order by places.tick) as passage,
        least(greatest(cast(ceil(places.place) as integer), extents.first_frame), extents.last_frame) as next_frame
    from _label_places as places
    inner join _chord_sources on places.piece_id = _chord_sources.piece_id and places.analyst = _chord_sources.analyst
    inner join _frame_extents as extents on places.piece_id = extents.piece_id
),

keyed as (
    select
        chosen.piece_id,
        chosen.analyst,
        chosen.tick,
        chosen.passage,
        chosen.frame,
        chosen.place,
        chosen.bar,
        chosen.counted_beat as beat,
        chosen.changes,
        labels.root,
        labels.quality_id,
        labels.bass,
        labels.key_id is null and chosen.quality in ('major', 'minor') as is_symbol_of_triad,
        coalesce(labels.key_id, _frame_keys.key_id) as key_id,
        cast(row_number() over in_time - 1 as integer) as ordinal,
        case when labels.root <> lag(labels.root) over in_time then labels.root end as changed_root
    from chosen
    inner join _label_chords as labels
        on chosen.piece_id = labels.piece_id and chosen.analyst = labels.analyst and chosen.tick = labels.tick
    left join _frame_keys on chosen.piece_id = _frame_keys.piece_id and chosen.next_frame = _frame_keys.frame
    window in_time as (partition by chosen.piece_id order by chosen.tick)
),

judged as (
    select
        *,
        is_symbol_of_triad and _is_tonic_six_four(
            key_id % 12, root, bass, first_value(changed_root ignore nulls) over (
                partition by piece_id order by ordinal rows between 1 following and 32 following
            )
        ) as is_cadential
    from keyed
),

settled as (
    select
        judged.piece_id,
        judged.analyst,
        judged.tick,
        judged.ordinal,
        judged.passage,
        judged.frame,
        judged.place,
        judged.bar,
        judged.beat,
        judged.changes,
        judged.key_id,
        judged.bass,
        case when judged.is_cadential then judged.bass else judged.root end as root,
        case when judged.is_cadential then six_four.quality_id else judged.quality_id end as quality_id
    from judged
    inner join _chord_qualities as six_four on six_four.is_six_four
)

select * from _named_chords('settled')
