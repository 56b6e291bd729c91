-- A model's inputs have names, by which they find their weights. A set has a number for each pitch class, and a trait
-- is one number. What is missing counts as 0.
create macro _set(label, bits) as { 'name': label, 'value': coalesce(cast(bits as bigint), 0) };

create macro _note(label, pitch) as _set(label, _note_bit(pitch % 12));

create macro _trait(label, amount) as { 'name': label, 'value': coalesce(cast(amount as double), 0) };

-- A frame begins with its first twelfth, which takes in notes that are played a little late.
create macro _sounds_at_start(onset, ending, frame_units) as 12 * onset < frame_units and 12 * ending > frame_units;

-- The values of each case's `sets` and `traits`, in the order of the network's weights. One that has no weights is
-- left out, so a new input changes nothing until the model is fitted again.
create macro _in_order(cases, network) as table
    with parted as (
        select
            *,
            list_transform(sets, lambda one: one.name) as own_set_names,
            list_transform(sets, lambda one: one.value) as own_sets,
            list_transform(traits, lambda one: one.name) as own_trait_names,
            list_transform(traits, lambda one: one.value) as own_traits
        from query_table(cases)
    )

    select
        own.*,
        list_transform(model.set_names, lambda one: list_extract(own.own_sets, list_position(own.own_set_names, one)))
            as set_values,
        list_transform(
            model.trait_names, lambda one: list_extract(own.own_traits, list_position(own.own_trait_names, one))
        ) as trait_values
    from parted as own
    cross join query_table(network) as model
