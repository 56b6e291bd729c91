-- The model of chords in one row. A layer is a list of units. A unit of the layers root and hidden has a bias and
-- twelve weights for each of the sets in _chord_features, from the root upwards, so all roots share the weights.
with layers as (
    select
        layer,
        list_sort(array_agg({ 'unit': unit, 'bias': bias, 'weights': weights })) as units
    from _chord_weights
    group by layer
)

select
    hidden.units as hidden_units,
    qualities.units as quality_units,
    -- The one unit that scores a root, turned to each of the twelve.
    list_transform(generate_series(0, 11), lambda root: list_transform(
        generate_series(0, 191),
        lambda place: list_extract(roots.weights, place - place % 12 + (place - root + 12) % 12 + 1)
    )) as root_weights,
    -- Each codeword as twelve zeros and ones.
    list_transform(generate_series(0, 4095), lambda codeword: list_transform(
        generate_series(0, 11), lambda pitch_class: cast((codeword >> (11 - pitch_class)) & 1 as double)
    )) as digits
from _chord_weights as roots
inner join layers as hidden on hidden.layer = 'hidden'
inner join layers as qualities on qualities.layer = 'quality'
where roots.layer = 'root'
