-- A unit's weights as they apply from `root`. Those after the sets are for traits, and stay.
create macro _turned(weights, sets, root) as list_transform(
    generate_series(0, array_length(weights) - 1),
    lambda place: list_extract(weights, 1 + case
        when place >= 12 * sets then place
        else place - place % 12 + (place - root + 12) % 12
    end)
);

-- A model runs in two stages. A case is a frame or a chord, and has the columns piece_id and place.
-- First, a linear softmax over `inputs` shortlists the roots that have a chance of `least_chance`, and always the best.
create macro _likely_roots(cases, network) as table
    with weighed as (
        select
            own.*,
            list_transform(model.root_weights, lambda weights: exp(list_inner_product(own.inputs, weights)))
                as root_odds,
            model.least_chance
        from query_table(cases) as own
        cross join query_table(network) as model
    ),

    totalled as (
        select
            *,
            list_sum(root_odds) as all_odds,
            least(list_sum(root_odds) * least_chance, list_max(root_odds)) as least_odds
        from weighed
    ),

    listed as (
        select
            *,
            unnest(list_filter(generate_series(0, 11), lambda one: list_extract(root_odds, one + 1) >= least_odds))
                as listed_root
        from totalled
    )

    select
        *,
        cast(listed_root as integer) as root,
        list_extract(root_odds, listed_root + 1) / all_odds as chance
    from listed;

create macro _rectified(inputs, units) as
list_transform(units, lambda unit: greatest(list_inner_product(inputs, unit.weights) + unit.bias, 0));

-- Then a hidden layer takes the case as it is seen from each of those. The context layer takes that, and the same
-- root's hidden units in the cases before and after, or zeros where it is not on their shortlist.
create macro _scored(candidates, network) as table
    with sensed as (
        select
            own.*,
            _rectified(own.inputs, list_extract(model.hidden_units, own.root + 1)) as hidden
        from query_table(candidates) as own
        cross join query_table(network) as model
    ),

    neighboured as (
        select
            *,
            flatten([
                case
                    when lag(place) over (partition by piece_id, root order by place) = place - 1
                        then lag(hidden) over (partition by piece_id, root order by place)
                    else list_transform(hidden, lambda unit: 0 * unit)
                end,
                hidden,
                case
                    when lead(place) over (partition by piece_id, root order by place) = place + 1
                        then lead(hidden) over (partition by piece_id, root order by place)
                    else list_transform(hidden, lambda unit: 0 * unit)
                end
            ]) as around
        from sensed
    ),

    in_context as (
        select
            own.*,
            _rectified(own.around, model.context_units) as context
        from neighboured as own
        cross join query_table(network) as model
    )

    select
        own.*,
        list_transform(model.output_units, lambda unit: list_inner_product(own.context, unit.weights) + unit.bias)
            as scores
    from in_context as own
    cross join query_table(network) as model
