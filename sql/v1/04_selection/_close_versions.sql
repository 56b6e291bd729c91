-- Jaccard similarity of the pieces that share runs of four codewords, in whatever key. Pieces meet only
-- through a shared run, and a run that over 50 pieces have is a commonplace that joins none of them.
with leaders as (
    select piece_id from _same_music
    where piece_id = first_of_composer
),

-- A symbol is a shape and its step from the one before, which is 12 if either has no anchor.
symbols as (
    select
        frames.piece_id,
        frames.frame,
        cast(frames.shape as bigint) as shape,
        coalesce(
            (12 + frames.anchor - lag(frames.anchor) over (partition by frames.piece_id order by frames.frame)) % 12, 12
        ) as step
    from _compared_frames as frames
    inner join leaders on frames.piece_id = leaders.piece_id
),

-- Four shapes of 12 bits and the three steps between them fit into one 60-bit number.
runs as (
    select distinct
        piece_id,
        (lag(shape, 3) over in_time << 48)
        + (lag(shape * 16 + step, 2) over in_time << 32)
        + (lag(shape * 16 + step, 1) over in_time << 16)
        + shape * 16 + step as run
    from symbols
    window in_time as (partition by piece_id order by frame)
),

frequencies as (
    select
        run,
        count(*) as holders
    from runs
    where run is not null
    group by run
    having count(*) <= 50
),

telling as (
    select
        runs.piece_id,
        runs.run,
        frequencies.holders
    from runs
    inner join frequencies on runs.run = frequencies.run
),

sizes as (
    select
        piece_id,
        count(*) as runs
    from telling
    group by piece_id
),

shared as (
    select
        one.piece_id,
        other.piece_id as other_id,
        count(*) as runs
    from telling as one
    inner join telling as other on one.run = other.run and one.piece_id < other.piece_id
    where one.holders > 1 and other.holders > 1
    group by one.piece_id, other.piece_id
    -- A handful of shared runs is chance, however short the pieces.
    having count(*) >= 8
)

select
    shared.piece_id,
    shared.other_id,
    shared.runs / (one.runs + other.runs - shared.runs) as similarity
from shared
inner join sizes as one on shared.piece_id = one.piece_id
inner join sizes as other on shared.other_id = other.piece_id
