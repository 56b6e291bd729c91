-- The models of chords and of local keys, a row each. A layer is a list of units. A unit of the layers root and hidden
-- has twelve weights for each set that the model looks at, from the root upwards, so all roots share the weights.
with layers as (
    select
        model,
        layer,
        list_sort(array_agg({ 'unit': unit, 'bias': bias, 'weights': weights })) as units
    from _network_weights
    group by model, layer
)

select
    roots.model,
    hidden.units as hidden_units,
    contexts.units as context_units,
    outputs.units as output_units,
    -- The one unit that scores a root, turned to each of the twelve.
    list_transform(generate_series(0, 11), lambda root: list_transform(
        generate_series(0, array_length(roots.weights) - 1),
        lambda place: list_extract(roots.weights, place - place % 12 + (place - root + 12) % 12 + 1)
    )) as root_weights
from _network_weights as roots
inner join layers as hidden on roots.model = hidden.model and hidden.layer = 'hidden'
inner join layers as contexts on roots.model = contexts.model and contexts.layer = 'context'
inner join layers as outputs on roots.model = outputs.model and outputs.layer = 'output'
where roots.layer = 'root'
