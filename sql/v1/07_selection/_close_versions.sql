-- The pairs of pieces whose runs have a Jaccard similarity of at least settings.repeat_similarity. Pieces meet only
-- through a shared run, and a run that over 50 pieces have is a commonplace that counts for none of them.
with runs as (
    select _runs.*
    from _runs
    inner join _same_music on _runs.piece_id = _same_music.piece_id
    where _same_music.piece_id = _same_music.first_of_composer
),

frequencies as (
    select
        run,
        count(*) > 50 as is_commonplace
    from runs
    group by run
    having count(*) > 1
),

marked as (
    select
        runs.piece_id,
        runs.run,
        frequencies.run is not null as is_shared
    from runs
    left join frequencies on runs.run = frequencies.run
    where frequencies.is_commonplace is not true
),

-- A piece with too many runs of its own is close to no other.
sizes as (
    select
        marked.piece_id,
        count(*) as runs
    from marked
    cross join settings
    group by marked.piece_id, settings.repeat_similarity
    having count(case when marked.is_shared then 1 end) / count(*) >= settings.repeat_similarity
),

telling as (
    select
        marked.piece_id,
        marked.run
    from marked
    inner join sizes on marked.piece_id = sizes.piece_id
    where marked.is_shared
),

shared as (
    select
        one.piece_id,
        other.piece_id as other_id,
        count(*) as runs
    from telling as one
    inner join telling as other on one.run = other.run and one.piece_id < other.piece_id
    group by one.piece_id, other.piece_id
    -- A handful of shared runs is chance, however short the pieces.
    having count(*) >= 8
),

pairs as (
    select
        shared.piece_id,
        shared.other_id,
        shared.runs / (one.runs + other.runs - shared.runs) as similarity
    from shared
    inner join sizes as one on shared.piece_id = one.piece_id
    inner join sizes as other on shared.other_id = other.piece_id
)

select pairs.*
from pairs
inner join settings on pairs.similarity >= settings.repeat_similarity
