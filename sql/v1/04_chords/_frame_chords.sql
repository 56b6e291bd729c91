-- The likeliest chord and bass of each sounding frame. Its confidence is its share of all odds, in which the roots that
-- are not on the shortlist count with their chances. A piece whose labels are used has those instead, and their keys.
--
-- @cached
with candidates as (
    select
        *,
        list_position(odds, list_max(odds)) as quality_id,
        -- Of equal odds, the root nearest above the lowest note wins, whatever the key.
        list_max(odds) * (1 - 1e-9 * ((root + 132 - lowest) % 12)) as merit,
        list_sum(odds) - chance as gain
    from _chord_odds
),

-- A chord travels as one number, with a digit in base 16 for its root, quality and bass.
best as (
    select
        piece_id,
        frame,
        min(bar_ordinal) as bar_ordinal,
        min(sounding) as sounding,
        max_by(
            root * 256 + candidates.quality_id * 16 + (
                root + case greatest(on_root, on_third, on_fifth, case when seventh > 0 then on_seventh end)
                    when on_root then 0 when on_third then third when on_fifth then fifth else seventh
                end
            ) % 12,
            merit
        ) as chord,
        cast(round(1000 * max(merit) / (1 + sum(gain))) as integer) as thousandths
    from candidates
    inner join _chord_qualities on candidates.quality_id = _chord_qualities.quality_id
    group by piece_id, frame
),

neighboured as (
    select
        *,
        lag(chord) over in_bar as chord_before,
        lead(chord) over in_bar as chord_after,
        coalesce(lag(thousandths) over in_bar, 0) as sure_before,
        coalesce(lead(thousandths) over in_bar, 0) as sure_after
    from best
    window in_bar as (partition by piece_id, bar_ordinal order by frame)
),

-- An unsure chord gives way to a clearly surer one beside it in the bar, so that passing notes change nothing.
steadied as (
    select
        *,
        cast(case
            when thousandths >= 550 or greatest(sure_before, sure_after) <= thousandths + 150 then chord
            when sure_before >= sure_after then chord_before
            else chord_after
        end as integer) as steady
    from neighboured
)

select
    piece_id,
    frame,
    bar_ordinal,
    steady >> 8 as root,
    (steady >> 4) & 15 as quality_id,
    steady & 15 as bass,
    sounding,
    thousandths,
    false as is_label,
    cast(null as integer) as label_key_id
from steadied
union all
select
    labels.piece_id,
    labels.frame,
    places.bar_ordinal,
    labels.root,
    labels.quality_id,
    labels.bass,
    labels.sounding,
    1000 as thousandths,
    true as is_label,
    labels.key_id as label_key_id
from _label_frames('_chord_sources') as labels
inner join _frame_positions as places on labels.piece_id = places.piece_id and labels.frame = places.frame
