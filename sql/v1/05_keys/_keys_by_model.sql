-- The keys that take the place of those found by profile.
--
-- @only-if key_method=model
select
    _model_keys.piece_id,
    _model_keys.key_id % 12 as tonic,
    case when _model_keys.key_id < 12 then 'major' else 'minor' end as mode,
    _model_keys.runner_up_key_id % 12 as runner_up_tonic,
    case when _model_keys.runner_up_key_id < 12 then 'major' else 'minor' end as runner_up_mode,
    _model_keys.margin
from _model_keys
cross join settings
where settings.key_method = 'model'
