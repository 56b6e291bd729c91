-- The 24 keys, in their usual spellings.
select *
from _spelled_keys
where key_id < 24
