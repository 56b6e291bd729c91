-- What the model of cadences looks at wherever one could arrive: at a major, minor or dominant seventh chord that
-- starts in root position, or sounds on a downbeat. Sets are codewords, and a number after a name counts frames.
with chords as (
    select
        runs.*,
        qualities.codeword as tones,
        qualities.is_six_four,
        qualities.name in ('major', 'minor', 'dominant seventh') as can_end,
        voices.top as first_top,
        ln(least(runs.frames, 8)) as log_frames
    from _chord_runs as runs
    inner join _chord_qualities as qualities on runs.quality_id = qualities.quality_id
    left join _outer_voices as voices on runs.piece_id = voices.piece_id and runs.first_frame = voices.frame
),

approaches as (
    select
        piece_id,
        step,
        first_frame,
        frames,
        root,
        bass,
        key_id,
        mode,
        tones,
        can_end,
        lag(root) over in_time as last_root,
        lag(bass) over in_time as last_bass,
        lag(first_top) over in_time as last_top,
        lag(is_six_four) over in_time as last_is_six_four,
        lag(log_frames) over in_time as last_length,
        first_value(root) over second_last as earlier_root,
        first_value(bass) over second_last as earlier_bass,
        first_value(first_top) over second_last as earlier_top,
        first_value(is_six_four) over second_last as earlier_is_six_four,
        first_value(log_frames) over second_last as earlier_length,
        first_value(bass) over third_last as earliest_bass,
        lead(root) over in_time as next_root,
        lead(bass) over in_time as next_bass,
        lead(log_frames) over in_time as next_length,
        first_value(key_id) over fourth_next as later_key_id
    from chords
    window
        in_time as (partition by piece_id order by ordinal),
        second_last as (partition by piece_id order by ordinal rows between 2 preceding and 2 preceding),
        third_last as (partition by piece_id order by ordinal rows between 3 preceding and 3 preceding),
        fourth_next as (partition by piece_id order by ordinal rows between 4 following and 4 following)
),

arrivals as (
    select
        *,
        unnest(generate_series(first_frame, first_frame + frames - 1)) as frame
    from approaches
    where can_end
),

frames as (
    select
        places.*,
        voices.top,
        voices.low,
        voices.highest,
        voices.heard,
        voices.at_start,
        voices.top_length,
        voices.low_length,
        voices.thickness,
        coalesce(voices.motion, 0) as motion,
        1 - coalesce(voices.filled, 0) as rest
    from _frame_positions as places
    left join _outer_voices as voices on places.piece_id = voices.piece_id and places.frame = voices.frame
),

surroundings as (
    select
        *,
        lag(top) over in_time as top_before,
        lag(low) over in_time as low_before,
        lag(highest) over in_time as highest_before,
        lead(top) over in_time as top_after,
        lead(low) over in_time as low_after,
        bit_or(heard) over earlier as heard_before,
        bit_or(heard) over later as heard_after,
        avg(top) over earlier as usual_top,
        avg(low) over earlier as usual_low,
        avg(motion) over earlier as motion_before,
        avg(motion) over later as motion_after,
        max(rest) over soon as longest_rest,
        count(*) over sixteen_before as since_start,
        count(*) over sixteen_after as until_end,
        flatten([
            _beside('motion', motion),
            _beside('rest', rest),
            _beside('thickness', thickness),
            _beside('length of top', top_length),
            _beside('length of low', low_length)
        ]) as texture
    from frames
    window
        in_time as (partition by piece_id order by frame),
        earlier as (partition by piece_id order by frame rows between 8 preceding and 1 preceding),
        later as (partition by piece_id order by frame rows between 1 following and 8 following),
        soon as (partition by piece_id order by frame rows between current row and 4 following),
        sixteen_before as (partition by piece_id order by frame rows between 16 preceding and current row),
        sixteen_after as (partition by piece_id order by frame rows between current row and 16 following)
)

select
    own.piece_id,
    own.frame,
    step,
    root,
    key_id,
    row_number() over (partition by own.piece_id order by own.frame) as place,
    [
        _set('chord', _rotated(tones, (12 - root) % 12)),
        _set('at start', at_start),
        _set('heard before', heard_before),
        _set('heard after', heard_after),
        _note('bass', bass),
        _note('top', top),
        _note('low', low),
        _note('highest', highest),
        _note('top -1', top_before),
        _note('low -1', low_before),
        _note('highest -1', highest_before),
        _note('top +1', top_after),
        _note('low +1', low_after),
        _note('root of last chord', last_root),
        _note('bass of last chord', last_bass),
        _note('top of last chord', last_top),
        _note('root of second last chord', earlier_root),
        _note('bass of second last chord', earlier_bass),
        _note('top of second last chord', earlier_top),
        _note('bass of third last chord', earliest_bass),
        _note('root of next chord', next_root),
        _note('bass of next chord', next_bass),
        _note('major key', case when mode = 'major' then key_id end),
        _note('minor key', case when mode = 'minor' then key_id end),
        _note('later key', later_key_id)
    ] as sets,
    list_concat(texture, [
        _trait('starts bar', beat = 1),
        _trait('starts group', (beat - 1) % group_beats = 0),
        _trait('in threes', group_beats = 3),
        _trait('denominator', ln(least(greatest(denominator, 2), 8) / 4)),
        _trait('from start', ln(since_start / 17)),
        _trait('from end', ln(until_end / 17)),
        _trait('chord has lasted', ln(least(own.frame - first_frame + 1, 8))),
        _trait('chord will last', ln(least(first_frame + arrivals.frames - own.frame, 12))),
        _trait('length of last chord', last_length),
        _trait('length of second last chord', earlier_length),
        _trait('length of next chord', next_length),
        _trait('last chord is six-four', last_is_six_four),
        _trait('second last chord is six-four', earlier_is_six_four),
        _trait('motion before', motion_before),
        _trait('motion after', motion_after),
        _trait('longest rest soon', longest_rest),
        _leap('top comes by', top - top_before),
        _leap('low comes by', low - low_before),
        _leap('top goes by', top_after - top),
        _leap('low goes by', low_after - low),
        _leap('height of top', top - usual_top),
        _leap('height of low', low - usual_low)
    ]) as traits
from surroundings as own
inner join arrivals on own.piece_id = arrivals.piece_id and own.frame = arrivals.frame
where beat = 1 or (own.frame = first_frame and bass = root)
