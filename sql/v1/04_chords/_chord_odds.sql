-- The odds of the twelve qualities on each shortlisted root: its chance, times what a network with one hidden layer
-- makes of the frame as seen from that root.
with seen as (
    select
        roots.*,
        model.hidden_units,
        model.quality_units,
        flatten(list_transform(roots.sets, lambda one: list_extract(model.digits, _rotated(one, roots.root) + 1)))
            as inputs
    from _chord_roots as roots
    cross join _chord_model as model
),

sensed as (
    select
        *,
        list_transform(hidden_units, lambda unit: greatest(list_inner_product(inputs, unit.weights) + unit.bias, 0))
            as hidden
    from seen
)

select
    piece_id,
    frame,
    bar_ordinal,
    lowest,
    lowest_at_start,
    root,
    chance,
    list_transform(quality_units, lambda unit: chance * exp(list_inner_product(hidden, unit.weights) + unit.bias))
        as odds
from sensed
