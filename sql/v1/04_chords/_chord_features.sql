-- What the model of chords looks at in and around each sounding frame: sets of pitch classes, as codewords, and traits
-- of its place in the bar.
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
        min(case when _sounds_at_start(onset, ending, frame_units) then pitch end) as lowest_at_start,
        bool_or(2 * onset < frame_units) as is_early,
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
        bit_or(case when is_early then bit_value else 0 end) as early,
        bit_or(case when is_struck then bit_value else 0 end) as struck,
        bit_or(case when highest > lowest then bit_value else 0 end) as doubled,
        max(highest) as highest,
        min(lowest) as lowest,
        min(lowest_at_start) as lowest_at_start
    from pitch_classes
    group by piece_id, frame
),

places as (
    select
        *,
        floor((beat - 1) / group_beats) as beat_group
    from _frame_positions
    where piece_id in (select modelled.piece_id from modelled)
),

in_context as (
    select
        places.piece_id,
        places.frame,
        places.bar_ordinal,
        sounds.lowest,
        _frames.codeword as sounding,
        [
            _set('heard', sounds.heard),
            _set('held', sounds.held),
            _set('at start', sounds.at_start),
            _set('in first half', sounds.early),
            _set('struck', sounds.struck),
            _set('doubled', sounds.doubled),
            _note('top', sounds.highest),
            _note('bass at start', sounds.lowest_at_start),
            _note('bass', sounds.lowest),
            _set('heard -2', first_value(sounds.heard) over two_before),
            _set('heard -1', lag(sounds.heard) over in_piece),
            _set('heard +1', lead(sounds.heard) over in_piece),
            _set('heard +2', first_value(sounds.heard) over two_after),
            _set('at start +1', lead(sounds.at_start) over in_piece),
            _note('bass -1', lag(sounds.lowest) over in_piece),
            _note('bass +1', lead(sounds.lowest) over in_piece),
            _note('bass at start +1', lead(sounds.lowest_at_start) over in_piece),
            _set('heard before', bit_or(sounds.heard) over earlier),
            _set('heard after', bit_or(sounds.heard) over later),
            _set('earlier in bar', bit_or(sounds.heard) over earlier_in_bar),
            _set('later in bar', bit_or(sounds.heard) over later_in_bar),
            _note('bass of bar', least(sounds.lowest, min(sounds.lowest) over earlier_in_bar)),
            _set('earlier in group', bit_or(sounds.heard) over earlier_in_group),
            _set('heard in group', bit_or(sounds.heard) over in_group),
            _set('at starts in group', bit_or(sounds.at_start) over in_group),
            _note('bass of group', min(sounds.lowest) over in_group)
        ] as sets,
        [
            _trait('starts bar', places.beat = 1),
            _trait('starts group', (places.beat - 1) % places.group_beats = 0),
            _trait('ends bar', places.beat >= places.meter_beats),
            _trait('in threes', places.group_beats = 3)
        ] as traits
    from places
    inner join _frames on places.piece_id = _frames.piece_id and places.frame = _frames.frame
    left join sounds on places.piece_id = sounds.piece_id and places.frame = sounds.frame
    window
        in_piece as (partition by places.piece_id order by places.frame),
        two_before as (partition by places.piece_id order by places.frame rows between 2 preceding and 2 preceding),
        two_after as (partition by places.piece_id order by places.frame rows between 2 following and 2 following),
        earlier as (partition by places.piece_id order by places.frame rows between 10 preceding and 1 preceding),
        later as (partition by places.piece_id order by places.frame rows between 1 following and 10 following),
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

select * from in_context
where sounding > 0
