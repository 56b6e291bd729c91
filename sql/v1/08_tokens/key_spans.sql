-- A run of frames of an analysed piece in one local key: its key plan. Ask for one piece, or run
-- `chromadb config --cache-chords` first.
--
-- piece_id: The piece.
-- ordinal: Its place in the piece, counted from 0.
-- first_frame: Its first frame.
-- frames: Its length, rests included.
-- bar: Where it starts, as in frame_positions.
-- beat: The beat in that bar.
-- key_name: Tonic and mode, such as "G major".
-- degree: Its tonic chord as a numeral in the home key, such as V or vi.
-- home_key_name: That of the metadata, else of the labels that are used, else of the header if
--   settings.use_header_keys, else the model's.
select
    spans.piece_id,
    cast(row_number() over (partition by spans.piece_id order by spans.first_frame) - 1 as integer) as ordinal,
    spans.first_frame,
    spans.frames,
    places.bar,
    places.beat,
    keys.key_name,
    case when keys.mode = 'minor' then lower(_degrees.name) else _degrees.name end as degree,
    homes.key_name as home_key_name
from _key_spans as spans
inner join _home_keys as homes on spans.piece_id = homes.piece_id
inner join _spelled_keys as keys on spans.key_id = keys.key_id
inner join _degrees on homes.mode = _degrees.mode and _interval(homes.tonic, keys.tonic) = _degrees.degree
inner join _frame_positions as places on spans.piece_id = places.piece_id and spans.first_frame = places.frame
