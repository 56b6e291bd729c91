-- The pieces that settings.exclude_off_grid leaves out.
--
-- @only-if exclude_off_grid
select _grid_fits.piece_id
from _grid_fits
cross join settings
where settings.exclude_off_grid and _grid_fits.off_grid
