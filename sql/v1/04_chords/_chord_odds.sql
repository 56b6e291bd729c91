-- For each shortlisted root of a frame: the odds of each quality, and of each chord tone as the bass.
with network as (
    select
        *,
        0.07 as least_chance
    from _networks
    where model = 'chords'
),

frames as (
    select
        features.*,
        features.frame as place,
        list_concat(
            flatten(list_transform(features.set_values, lambda one: list_extract(_digits.of_codeword, one + 1))),
            features.trait_values
        ) as inputs
    from _in_order('_chord_features', 'network') as features
    cross join _digits
),

candidates as (
    select * from _likely_roots('frames', 'network')
)

select
    piece_id,
    frame,
    bar_ordinal,
    lowest,
    sounding,
    root,
    chance,
    list_transform(generate_series(1, 15), lambda quality: chance * exp(list_extract(scores, quality))) as odds,
    list_transform(generate_series(16, 19), lambda tone: exp(list_extract(scores, tone))) as bass_odds
from _scored('candidates', 'network')
