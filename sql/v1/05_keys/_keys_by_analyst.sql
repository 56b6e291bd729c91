-- The keys that take the place of those in headers: the home keys of the people whose labels are used.
--
-- @only-if use_header_keys
select
    sources.piece_id,
    keys.tonic,
    keys.mode
from _chord_sources as sources
inner join _spelled_keys as keys on sources.home_key_id = keys.key_id
cross join settings
where settings.use_header_keys and not sources.is_automatic
