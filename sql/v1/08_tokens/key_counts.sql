-- Analysed pieces in each of the 24 keys, before transposition.
--
-- tonic: From 0 (C) to 11 (B).
-- mode: Either major or minor.
-- key_name: Tonic and mode, such as "G major".
-- pieces: Pieces in that key.
-- share: Their fraction of all analysed pieces.
select
    _keys.tonic,
    _keys.mode,
    _keys.key_name,
    count(_analysed.piece_id) as pieces,
    count(_analysed.piece_id) / nullif(sum(count(_analysed.piece_id)) over (), 0) as share
from _keys
left join _analysed on _keys.key_name = _analysed.key_name
group by _keys.tonic, _keys.mode, _keys.key_name
