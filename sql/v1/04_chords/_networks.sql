-- The models of chords and of local keys, a row each. A layer is a list of units. A unit of the layers root and hidden
-- has twelve weights for each set that the model looks at, from the root upwards, so all roots share the weights. Those
-- layers are given turned to each of the twelve roots.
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
    contexts.units as context_units,
    outputs.units as output_units,
    list_transform(generate_series(0, 11), lambda root: _turned(roots.weights, root)) as root_weights,
    list_transform(generate_series(0, 11), lambda root: list_transform(
        hidden.units, lambda one: { 'bias': one.bias, 'weights': _turned(one.weights, root) }
    )) as hidden_units
from _network_weights as roots
inner join layers as hidden on roots.model = hidden.model and hidden.layer = 'hidden'
inner join layers as contexts on roots.model = contexts.model and contexts.layer = 'context'
inner join layers as outputs on roots.model = outputs.model and outputs.layer = 'output'
where roots.layer = 'root'
