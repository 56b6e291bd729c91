-- A note of any piece, placed and spelled. Tied notes are one. Ask for one piece, since a corpus has millions.
--
-- piece_id: The piece.
-- track: Track, or part of a score, counted from 0.
-- staff: Counted from 1 down the whole score; null for MIDI.
-- voice: As the file numbers it, from 1; null for MIDI.
-- bar: The bar's number as text, as in frame_positions.
-- beat: Place in the bar, from 1, in the beats of settings.beat_unit.
-- frame: The frame in which it starts.
-- meter: The bar's time signature, such as 3/4; null if the file has none.
-- start_tick: As in notes.
-- onset: In quarter notes from the start of frame 0, with the gaps that follow irregular bars.
-- duration: In quarter notes.
-- pitch: MIDI pitch as it sounds; 60 is middle C.
-- name: Such as F#4; null for percussion.
-- fifths: Its place on the line of fifths, on which F is -1, C is 0, F# is 6 and Gb is -6.
-- is_spelled: Whether the file gives that spelling. Otherwise it is an estimate.
-- is_percussion: Whether it is on MIDI channel 10, or a score's percussion.
-- velocity: As in notes.
select
    spelled.piece_id,
    spelled.track,
    spelled.staff,
    spelled.voice,
    places.bar,
    places.counted_beat as beat,
    places.frame,
    places.meter,
    spelled.tick as start_tick,
    places.onset,
    spelled.duration_ticks / places.ppq as duration,
    spelled.pitch,
    -- B#3 sounds as C4 does.
    _note_names.note_name || cast((spelled.pitch + 14 - (spelled.fifths + 15) // 7) // 12 - 2 as varchar) as name,
    spelled.fifths,
    spelled.written_fifths is not null as is_spelled,
    spelled.is_percussion,
    spelled.velocity
from _spelled_notes as spelled
inner join _tick_places('_every_note') as places on spelled.piece_id = places.piece_id and spelled.tick = places.tick
left join _note_names on spelled.fifths = _note_names.fifths
