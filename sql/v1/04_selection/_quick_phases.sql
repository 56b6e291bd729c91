-- The rows of _onset_phases, which framing has counted on its way if a frame is a beat and percussion is muted.
select
    strokes.piece_id,
    strokes.phase,
    grids.beat_units,
    strokes.onsets
from _note_strokes as strokes
inner join _frame_grids as grids on strokes.piece_id = grids.piece_id and grids.start_tick = 0
where strokes.phase is not null
