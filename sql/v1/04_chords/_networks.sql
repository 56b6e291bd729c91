-- The models of chords, local keys and cadences, a row each. A layer is a list of units, and a unit's weights follow
-- the names of its inputs: sets first, then traits. A set has twelve weights, from the root upwards, so all roots share
-- them. The layers root and hidden are given turned to each of the twelve roots. Cadences have no root layer.
with gathered as (
    select
        model,
        layer,
        unit,
        max(case when input = 'bias' then list_extract(weights, 1) end) as bias,
        list_filter(
            list_sort(array_agg({ 'is_trait': array_length(weights) = 1, 'name': input, 'weights': weights })),
            lambda one: one.name <> 'bias'
        ) as inputs
    from _network_weights
    group by model, layer, unit
),

units as (
    select
        *,
        flatten(list_transform(inputs, lambda one: one.weights)) as weights,
        list_transform(list_filter(inputs, lambda one: not one.is_trait), lambda one: one.name) as set_names,
        list_transform(list_filter(inputs, lambda one: one.is_trait), lambda one: one.name) as trait_names
    from gathered
),

layers as (
    select
        model,
        layer,
        min(set_names) as set_names,
        min(trait_names) as trait_names,
        list_sort(array_agg({ 'unit': unit, 'bias': bias, 'weights': weights })) as units
    from units
    group by model, layer
),

models as (
    select
        hidden.*,
        array_length(hidden.set_names) as sets,
        coalesce(array_length(roots.weights), 0) // 12 as root_sets,
        -- A trait is the same from every root, so it cannot favour one.
        list_concat(roots.weights, list_transform(hidden.trait_names, lambda one: cast(0 as double))) as root_weights
    from layers as hidden
    left join units as roots on hidden.model = roots.model and roots.layer = 'root'
    where hidden.layer = 'hidden'
)

select
    models.model,
    models.set_names,
    models.trait_names,
    contexts.units as context_units,
    outputs.units as output_units,
    list_transform(generate_series(0, 11), lambda root: _turned(models.root_weights, models.root_sets, root))
        as root_weights,
    list_transform(generate_series(0, 11), lambda root: list_transform(
        models.units, lambda one: { 'bias': one.bias, 'weights': _turned(one.weights, models.sets, root) }
    )) as hidden_units
from models
inner join layers as contexts on models.model = contexts.model and contexts.layer = 'context'
inner join layers as outputs on models.model = outputs.model and outputs.layer = 'output'
