-- Silent gaps that put the barlines of a score back on the beat after a bar of the wrong length. Without them, every
-- later frame would straddle two beats.
-- In 4/4, a cadenza bar of 5.5 beats is followed by a gap of half a beat, so that the next bar starts on a beat. A bar
-- of half a beat is a pickup, being shorter than half a bar. Its gap lies before it, so that it leads into the next.
with placed as (
    select
        bars.piece_id,
        bars.ordinal,
        bars.start_tick,
        bars.downbeat_tick,
        _meters.beat_units,
        _meters.bar_units,
        _meters.origin + bars.start_tick * _meters.units_per_tick as start_units,
        _meters.origin + pieces.last_barline_tick * _meters.units_per_tick as closing_units
    from bars
    inner join pieces on bars.piece_id = pieces.piece_id
    inner join _meters
        on
            bars.piece_id = _meters.piece_id
            and bars.start_tick >= _meters.start_tick
            and bars.start_tick < _meters.end_tick
),

measured as (
    select
        *,
        coalesce(lead(start_units) over (partition by piece_id order by ordinal), closing_units) - start_units as units
    from placed
),

-- A 4/4 bar that a repeat sign splits into 3 beats and 1 is stored as two with one downbeat. Together they are full.
-- So is a last bar whose end is unknown.
whole_bars as (
    select
        piece_id,
        min(start_tick) as start_tick,
        min(start_units) as start_units,
        min(beat_units) as beat_units,
        count(units) < count(*) or sum(units) = min_by(bar_units, ordinal) as is_full,
        max_by(case when 2 * units < bar_units then start_tick else -1 end, ordinal) as pickup_tick
    from measured
    group by piece_id, downbeat_tick
),

-- A full bar resumes if the one before it was not full.
successions as (
    select
        *,
        is_full and not coalesce(lag(is_full) over in_time, true) as resumes,
        nullif(lag(pickup_tick) over in_time, -1) as previous_pickup_tick
    from whole_bars
    window in_time as (partition by piece_id order by start_tick)
),

-- How far past a beat each such bar starts. The previous one has been moved onto a beat, so it is measured from there:
-- 13.5 beats later is half a beat past, and needs a gap of the other half.
offsets as (
    select
        *,
        (start_units - coalesce(lag(start_units) over (partition by piece_id order by start_tick), 0)) % beat_units
            as past_beat
    from successions
    where resumes
)

select
    piece_id,
    coalesce(previous_pickup_tick, start_tick) as tick,
    beat_units - past_beat as units,
    previous_pickup_tick is not null as is_before_pickup
from offsets
where past_beat > 0
