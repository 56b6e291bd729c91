-- How well the onsets of a piece fit its beat grid, for every piece that has a beat and is not a
-- byte-for-byte repeat. Live playing that ignores the grid smears chords across frames and inflates richness.
--
-- piece_id: The piece.
-- path: Path relative to the folder given to ingest.
-- composer: The composer's name.
-- onsets: Notes outside the percussion channel.
-- grid_fit: 1 if every onset lies on an even division of the beat, near 0 if they fall at random.
-- division: The number of parts to a beat that fits best: 1 to 8, 12 or 16.
-- off_grid: True if grid_fit is under 0.5; settings.exclude_off_grid leaves these pieces out.
select
    pieces.piece_id,
    pieces.path,
    pieces.composer,
    _grid_fits.onsets,
    _grid_fits.grid_fit,
    _grid_fits.division,
    _grid_fits.off_grid
from _grid_fits
inner join _files on _grid_fits.piece_id = _files.piece_id
inner join pieces on _grid_fits.piece_id = pieces.piece_id
where _files.exclusion is null
