-- What the model of chords looks at in and around each sounding frame: 21 sets of pitch classes, as codewords.
-- A frame begins with its first twelfth, which takes in notes that are played a little late.
with modelled as (
    select piece_id from _chord_sources
    where analyst is null
),

pitch_classes as (
    select
        piece_id,
        frame,
        _note_bit(pitch_class) as bit_value,
        sum(units) / min(frame_units) as share,
        min(pitch) as lowest,
        max(pitch) as highest,
        min(case when 12 * onset < frame_units and 12 * ending > frame_units then pitch end) as lowest_at_start,
        bool_or(12 * abs(onset) < frame_units and 12 * ending > frame_units) as is_struck
    from _note_shares
    where piece_id in (select modelled.piece_id from modelled)
    group by piece_id, frame, pitch_class
),

sounds as (
    select
        piece_id,
        frame,
        bit_or(case when share > 0.1 then bit_value else 0 end) as heard,
        bit_or(case when share >= 0.5 then bit_value else 0 end) as held,
        bit_or(case when lowest_at_start is null then 0 else bit_value end) as at_start,
        bit_or(case when is_struck then bit_value else 0 end) as struck,
        bit_or(case when highest > lowest then bit_value else 0 end) as doubled,
        max(highest) as highest,
        min(lowest) as lowest,
        min(lowest_at_start) as lowest_at_start
    from pitch_classes
    group by piece_id, frame
),

-- Half a bar of 4/4 or 6/8, or all of 2/4 or 3/4.
places as (
    select
        *,
        floor((beat - 1) / case when floor(max(beat) over in_bar) % 3 = 0 then 3 else 2 end) as beat_group
    from _frame_positions
    where piece_id in (select modelled.piece_id from modelled)
    window in_bar as (partition by piece_id, bar_ordinal)
),

in_context as (
    select
        places.piece_id,
        places.frame,
        places.bar_ordinal,
        sounds.lowest,
        [
            sounds.heard,
            sounds.held,
            sounds.at_start,
            sounds.struck,
            sounds.doubled,
            _note_bit(sounds.highest % 12),
            _note_bit(sounds.lowest_at_start % 12),
            _note_bit(sounds.lowest % 12),
            first_value(sounds.heard) over two_before,
            lag(sounds.heard) over in_piece,
            lead(sounds.heard) over in_piece,
            first_value(sounds.heard) over two_after,
            _note_bit(lag(sounds.lowest) over in_piece % 12),
            _note_bit(lead(sounds.lowest) over in_piece % 12),
            bit_or(sounds.heard) over nearby,
            bit_or(sounds.heard) over earlier_in_bar,
            bit_or(sounds.heard) over later_in_bar,
            _note_bit(least(sounds.lowest, min(sounds.lowest) over earlier_in_bar) % 12),
            bit_or(sounds.heard) over earlier_in_group,
            bit_or(sounds.heard) over in_group,
            _note_bit(min(sounds.lowest) over in_group % 12)
        ] as sets
    from places
    left join sounds on places.piece_id = sounds.piece_id and places.frame = sounds.frame
    window
        in_piece as (partition by places.piece_id order by places.frame),
        two_before as (partition by places.piece_id order by places.frame rows between 2 preceding and 2 preceding),
        two_after as (partition by places.piece_id order by places.frame rows between 2 following and 2 following),
        nearby as (partition by places.piece_id order by places.frame rows between 4 preceding and 4 following),
        earlier_in_bar as (
            partition by places.piece_id, places.bar_ordinal order by places.frame
            rows between 5 preceding and 1 preceding
        ),
        later_in_bar as (
            partition by places.piece_id, places.bar_ordinal order by places.frame
            rows between 1 following and 5 following
        ),
        earlier_in_group as (
            partition by places.piece_id, places.bar_ordinal, places.beat_group order by places.frame
            rows between unbounded preceding and 1 preceding
        ),
        in_group as (
            partition by places.piece_id, places.bar_ordinal, places.beat_group order by places.frame
            rows between unbounded preceding and unbounded following
        )
)

select
    in_context.piece_id,
    in_context.frame,
    in_context.bar_ordinal,
    in_context.lowest,
    _frames.codeword as sounding,
    list_transform(in_context.sets, lambda one: cast(coalesce(one, 0) as integer)) as sets
from in_context
inner join _frames on in_context.piece_id = _frames.piece_id and in_context.frame = _frames.frame
where _frames.codeword > 0
