-- A piece's two likeliest keys by a multinomial logistic model: a key's score is a weighted sum of _key_features.
--
-- @cached
with scores as (
    select
        features.piece_id,
        weights.key_id,
        round(sum(features.value * weights.weight), 9) as score
    from _key_features as features
    inner join _rotated_weights as weights
        on features.feature = weights.feature and features.pitch_class = weights.pitch_class
    group by features.piece_id, weights.key_id
),

ranked as (
    select
        *,
        exp(score) / sum(exp(score)) over (partition by piece_id) as probability,
        row_number() over (partition by piece_id order by score desc, key_id asc) as place
    from scores
)

select
    piece_id,
    max(case when place = 1 then key_id end) as key_id,
    max(case when place = 2 then key_id end) as runner_up_key_id,
    round(max(probability) - min(probability), 9) as margin
from ranked
where place <= 2
group by piece_id
