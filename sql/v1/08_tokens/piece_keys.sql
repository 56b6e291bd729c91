-- The key of an analysed piece: the one in the metadata file, else with settings.use_header_keys that of the analyst
-- whose labels are used or the one that the score states, else the one found.
--
-- piece_id: The piece.
-- tonic: From 0 (C) to 11 (B).
-- mode: Either major or minor.
-- key_name: Tonic and mode, such as "G major".
-- correlation: With the key's profile, to 9 places. Null if all pitch classes are equally common, or if the key is
--   not the one that correlates best.
-- key_from: One of found, metadata, labels and header.
-- found_key_name: The key that settings.key_method finds, whatever the metadata or the header says.
-- runner_up_key_name: Its second choice.
-- margin: Correlation of the key found less that of the runner-up; for the model, probability. Near 0, the key is in
--   doubt.
select
    _analysed.piece_id,
    _analysed.tonic,
    _analysed.mode,
    _analysed.key_name,
    case when _analysed.tonic = profile.tonic and _analysed.mode = profile.mode then profile.correlation end
        as correlation,
    _analysed.key_from,
    found.key_name as found_key_name,
    runner_up.key_name as runner_up_key_name,
    coalesce(model.margin, round(profile.correlation - profile.runner_up_correlation, 9)) as margin
from _analysed
inner join _piece_summaries as profile on _analysed.piece_id = profile.piece_id
left join _keys_by_model as model on _analysed.piece_id = model.piece_id
inner join _keys as found
    on coalesce(model.tonic, profile.tonic) = found.tonic and coalesce(model.mode, profile.mode) = found.mode
left join _keys as runner_up
    on
        coalesce(model.runner_up_tonic, profile.runner_up_tonic) = runner_up.tonic
        and coalesce(model.runner_up_mode, profile.runner_up_mode) = runner_up.mode
