-- The counts that take the place of those by the piece's key.
--
-- @only-if transpose_to=local
select _local_counts.*
from _local_counts
cross join settings
where settings.transpose and settings.transpose_to = 'local'
