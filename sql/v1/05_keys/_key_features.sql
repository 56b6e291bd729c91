-- What the model of a piece's key looks at: each pitch class's share of the whole piece and of its first and last
-- frames, and the lowest note at either end.
with near_the_ends as (
    select
        _frames.piece_id,
        _frames.codeword,
        _frames.frame - extents.first_frame as since_start,
        extents.last_frame - _frames.frame as until_end
    from _frames
    inner join _frame_extents as extents on _frames.piece_id = extents.piece_id
    where least(_frames.frame - extents.first_frame, extents.last_frame - _frames.frame) < 32
),

stretches as (
    select
        piece_id,
        'whole' as feature,
        codeword,
        tokens
    from _piece_counts
    union all
    select
        near_the_ends.piece_id,
        ends.feature,
        near_the_ends.codeword,
        1 as tokens
    from near_the_ends
    cross join (
        values ('first_8', 8, 0), ('first_32', 32, 0), ('last_32', 0, 32), ('last_2', 0, 2)
    ) as ends (feature, opening, closing)
    where near_the_ends.since_start < ends.opening or near_the_ends.until_end < ends.closing
),

presence as (
    select
        stretches.piece_id,
        stretches.feature,
        _pitch_classes.pitch_class,
        sum(stretches.tokens) as frames
    from stretches
    cross join _pitch_classes
    where stretches.codeword & _pitch_classes.bit_value > 0
    group by stretches.piece_id, stretches.feature, _pitch_classes.pitch_class
),

sounds as (
    select
        notes.piece_id,
        min(notes.start_tick) + min(pieces.ppq) as opening_until,
        max(notes.end_tick) - min(pieces.ppq) as closing_from
    from notes
    inner join pieces on notes.piece_id = pieces.piece_id
    where notes.channel <> 9 and notes.duration_ticks > 0
    group by notes.piece_id
),

-- A quarter note of leeway takes in a spread chord.
basses as (
    select
        notes.piece_id,
        min(case when notes.start_tick < sounds.opening_until then notes.pitch end) % 12 as opening,
        min(case when notes.end_tick > sounds.closing_from then notes.pitch end) % 12 as closing
    from notes
    inner join sounds on notes.piece_id = sounds.piece_id
    where notes.channel <> 9 and notes.duration_ticks > 0
    group by notes.piece_id
)

select
    piece_id,
    feature,
    pitch_class,
    frames / sum(frames) over (partition by piece_id, feature) as value
from presence
union all
select
    basses.piece_id,
    ends.feature,
    case when ends.feature = 'opening_bass' then basses.opening else basses.closing end as pitch_class,
    1 as value
from basses
cross join (values ('opening_bass'), ('closing_bass')) as ends (feature)
