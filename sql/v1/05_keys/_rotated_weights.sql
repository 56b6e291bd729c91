-- The key model's weights for each of the 24 keys. All twelve tonics share them, so a transposed piece scores the same.
select
    key_weights.feature,
    -- Major keys are 0 to 11, and minor keys 12 to 23.
    _pitch_classes.pitch_class + case when key_weights.mode = 'minor' then 12 else 0 end as key_id,
    (_pitch_classes.pitch_class + key_weights.degree) % 12 as pitch_class,
    key_weights.weight
from key_weights
cross join _pitch_classes
