-- The shortlist of roots for each frame: those to which a linear softmax gives a tenth or more, and always the best.
with scored as (
    select
        features.*,
        flatten(list_transform(features.sets, lambda one: list_extract(model.digits, one + 1))) as inputs,
        model.root_weights
    from _chord_features as features
    cross join _chord_model as model
),

weighed as (
    select
        piece_id,
        frame,
        bar_ordinal,
        lowest,
        lowest_at_start,
        sets,
        list_transform(root_weights, lambda weights: exp(list_inner_product(inputs, weights))) as odds
    from scored
),

totalled as (
    select
        *,
        list_sum(odds) as all_odds,
        list_max(odds) as best_odds
    from weighed
),

listed as (
    select
        *,
        unnest(list_filter(
            generate_series(0, 11), lambda root: list_extract(odds, root + 1) >= least(all_odds / 10, best_odds)
        )) as root
    from totalled
)

select
    piece_id,
    frame,
    bar_ordinal,
    lowest,
    lowest_at_start,
    sets,
    cast(root as integer) as root,
    list_extract(odds, root + 1) / all_odds as chance
from listed
