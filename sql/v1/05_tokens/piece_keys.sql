-- The key of an analysed piece: the one in the metadata file, or else the one found.
--
-- piece_id: The piece.
-- tonic: From 0 (C) to 11 (B).
-- mode: Either major or minor.
-- key_name: Tonic and mode, such as "G major".
-- correlation: With the key's profile, to 9 places. Null if all pitch classes are equally common, or if the
--   metadata gives another key than the one found.
-- key_from: Either found or metadata.
-- found_key_name: The key that correlates best, whatever the metadata says.
-- runner_up_key_name: The key that correlates second best.
-- margin: Correlation of the key found less that of the runner-up. Near 0, the key is in doubt.
select
    _analysed.piece_id,
    _analysed.tonic,
    _analysed.mode,
    _analysed.key_name,
    case when _analysed.key_name = found.key_name then _piece_summaries.correlation end as correlation,
    _analysed.key_from,
    found.key_name as found_key_name,
    runner_up.key_name as runner_up_key_name,
    round(_piece_summaries.correlation - _piece_summaries.runner_up_correlation, 9) as margin
from _analysed
inner join _piece_summaries on _analysed.piece_id = _piece_summaries.piece_id
inner join _keys as found on _piece_summaries.tonic = found.tonic and _piece_summaries.mode = found.mode
left join _keys as runner_up
    on _piece_summaries.runner_up_tonic = runner_up.tonic and _piece_summaries.runner_up_mode = runner_up.mode
