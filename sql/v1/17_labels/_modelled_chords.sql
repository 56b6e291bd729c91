-- The model's chords for the pieces that have labels, whatever settings.chords_from says.
--
-- @replace _chord_sources with _labelled_as_unlabelled
select * from _keyed_chords
