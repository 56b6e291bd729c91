-- The pieces that settings.exclude_repeats leaves out.
--
-- @only-if exclude_repeats
select
    duplicate_pieces.piece_id,
    duplicate_pieces.duplicate_of,
    duplicate_pieces.duplicate_of_path,
    duplicate_pieces.kind
from duplicate_pieces
cross join settings
where settings.exclude_repeats and duplicate_pieces.same_composer
