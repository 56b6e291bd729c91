-- The pieces that settings.exclude_repeats leaves out.
--
-- @only-if exclude_repeats
select
    _repeats.piece_id,
    _repeats.duplicate_of,
    _repeats.duplicate_of_path,
    _repeats.kind
from _repeats
cross join settings
where settings.exclude_repeats and _repeats.same_composer
