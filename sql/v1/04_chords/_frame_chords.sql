-- The chord and bass of each sounding frame. Its confidence is its share of all odds, in which the roots that are not
-- on the shortlist count with their chances. A piece whose labels are used has those instead, and their keys.
--
-- @cached
with totalled as (
    select
        *,
        1 + sum(list_sum(odds) - chance) over in_frame as all_odds,
        max(list_max(odds)) over in_frame / 20 as least_odds
    from _chord_odds
    window in_frame as (partition by piece_id, frame)
),

likely as (
    select
        *,
        unnest(list_filter(generate_series(1, 15), lambda one: list_extract(odds, one) >= least_odds)) as quality_id
    from totalled
),

-- A reading is a chord with one of its tones in the bass.
readings as (
    select
        likely.*,
        list_extract(odds, likely.quality_id) as chord_odds,
        (root + list_extract([0, third, fifth, seventh], tones.tone)) % 12 as bass,
        list_extract(bass_odds, tones.tone)
        / (list_sum(bass_odds) - case when seventh is null then list_extract(bass_odds, 4) else 0 end) as bass_chance
    from likely
    inner join _chord_qualities on likely.quality_id = _chord_qualities.quality_id
    cross join (values (1), (2), (3), (4)) as tones (tone)
),

weighed as (
    select
        piece_id,
        frame,
        bar_ordinal,
        sounding,
        -- It travels as one number, with a digit in base 16 for its root, quality and bass.
        cast(root * 256 + quality_id * 16 + bass as integer) as reading,
        cast(round(1000 * chord_odds / all_odds) as integer) as thousandths,
        -- Of equal odds, the root nearest above the lowest note wins, whatever the key.
        chord_odds / all_odds * bass_chance * (1 - 1e-9 * ((root + 132 - lowest) % 12)) as chance
    from readings
    where bass is not null and chord_odds * bass_chance >= least_odds
),

ranked as (
    select
        *,
        case when chance = max(chance) over (partition by piece_id, frame) then chance else 0 end as leading_chance
    from weighed
),

-- So that passing notes change nothing, a reading gains by leading clearly in the frame or beside it in the bar.
supported as (
    select
        *,
        chance * power(max(leading_chance) over nearby, 2) as merit
    from ranked
    window
        nearby as (partition by piece_id, bar_ordinal, reading order by frame range between 1 preceding and 1 following)
)

select
    piece_id,
    frame,
    min(bar_ordinal) as bar_ordinal,
    max_by(reading, merit) >> 8 as root,
    (max_by(reading, merit) >> 4) & 15 as quality_id,
    max_by(reading, merit) & 15 as bass,
    min(sounding) as sounding,
    max_by(thousandths, merit) as thousandths,
    false as is_label,
    cast(null as integer) as label_key_id
from supported
group by piece_id, frame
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
