-- Every frame, with the codeword of its chord's own tones.
select
    _frames.piece_id,
    _frames.frame,
    coalesce(_frame_chords.codeword, 0) as codeword,
    _frames.codeword as sounding
from _frames
left join _frame_chords on _frames.piece_id = _frame_chords.piece_id and _frames.frame = _frame_chords.frame
