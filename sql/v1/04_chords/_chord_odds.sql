-- For each shortlisted root of a frame: the odds of each quality, and of each chord tone as the bass.
with network as (
    select
        *,
        0.07 as least_chance
    from _networks
    where model = 'chords'
),

-- Each codeword as twelve zeros and ones. Were the list a constant, it would be copied about as each view is planned.
digits as (
    select
        list_transform(generate_series(0, bit_or(bit_value)), lambda codeword: list_transform(
            generate_series(0, 11), lambda step: cast((codeword >> (11 - step)) & 1 as double)
        )) as of_codeword
    from _pitch_classes
),

frames as (
    select
        features.*,
        features.frame as place,
        flatten(list_transform(features.sets, lambda one: list_extract(digits.of_codeword, one + 1))) as inputs
    from _chord_features as features
    cross join digits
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
