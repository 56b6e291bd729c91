-- Where a frame of an analysed piece starts: by the stored bars of a score, and by the time signatures of MIDI.
--
-- piece_id: The piece.
-- frame: The frame, counted from 0 at tick 0.
-- bar: The bar's number as text: as in bars, and for MIDI counted from 1.
-- beat: Place in the bar, from 1, in the beats of settings.beat_unit.
-- bar_ordinal: The bar's place in the piece, counted from 0.
select
    _frame_positions.piece_id,
    _frame_positions.frame,
    _frame_positions.bar,
    _frame_positions.beat,
    _frame_positions.bar_ordinal
from _frame_positions
inner join _analysed on _frame_positions.piece_id = _analysed.piece_id
