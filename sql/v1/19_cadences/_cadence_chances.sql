-- The chance of each kind of cadence, wherever one could arrive. The model sees every case from its own chord's root,
-- so all have the root 0, and its first output is for no cadence.
with network as (
    select * from _networks
    where model = 'cadences'
),

cases as (
    select
        features.piece_id,
        features.frame,
        features.place,
        features.step,
        features.key_id,
        0 as root,
        list_concat(
            flatten(list_transform(
                features.set_values, lambda one: list_extract(_digits.of_codeword, _rotated(one, features.root) + 1)
            )),
            features.trait_values
        ) as inputs
    from _in_order('_cadence_features', 'network') as features
    cross join _digits
),

weighed as (
    select
        *,
        list_transform(scores, lambda score: exp(score)) as odds
    from _scored('cases', 'network')
)

select
    weighed.piece_id,
    weighed.frame,
    weighed.step - _cadence_kinds.steps_after_dominant as dominant_step,
    weighed.key_id,
    _cadence_kinds.kind,
    cast(round(1000 * list_extract(weighed.odds, _cadence_kinds.output) / list_sum(weighed.odds)) as integer)
        as thousandths,
    _cadence_kinds.least_thousandths
from weighed
cross join _cadence_kinds
