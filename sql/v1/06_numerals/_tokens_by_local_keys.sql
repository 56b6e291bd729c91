-- The tokens that take the place of those by the piece's key.
--
-- @only-if transpose_to=local
select _local_tokens.*
from _local_tokens
cross join settings
where settings.transpose and settings.transpose_to = 'local'
