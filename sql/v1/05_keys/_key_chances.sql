-- The chance of each likely key at each chord. The model's root is a major tonic, and its first two outputs are that
-- key and its relative minor. The other two tell whether an analyst would stay in it for long, which is `steady`.
-- Chances are whole ten-thousandths, so that the order of summation cannot matter.
with network as (
    select
        *,
        0.03 as least_chance
    from _networks
    where model = 'keys'
),

cases as (
    select
        *,
        list_concat(_counts(set_values), trait_values) as inputs
    from _in_order('_key_evidence', 'network')
),

candidates as (
    select * from _likely_roots('cases', 'network')
),

weighed as (
    select
        piece_id,
        place,
        first_frame,
        frames,
        chords,
        case when modes.mode = 1 then root else 12 + (root + 9) % 12 end as key_id,
        chance * exp(list_extract(scores, modes.mode)) as odds,
        1 / (1 + exp(list_extract(scores, 3) - list_extract(scores, 4))) as steady
    from _scored('candidates', 'network')
    cross join (values (1), (2)) as modes (mode)
)

select
    piece_id,
    place,
    first_frame,
    frames,
    chords,
    key_id,
    round(1e4 * odds / sum(odds) over (partition by piece_id, place)) as chance,
    round(1e4 * steady) as steady
from weighed
