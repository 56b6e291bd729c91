-- The analysed pieces, each with its key and the semitones by which the analysis moves it down. The shift is null
-- where each frame goes by its local key instead.
--
-- @summary
with keyed as (
    select
        pieces.piece_id,
        pieces.composer,
        coalesce(
            pieces.given_tonic, _keys_by_analyst.tonic, case when settings.use_header_keys then pieces.header_tonic end,
            _keys_by_model.tonic, _piece_summaries.tonic
        ) as tonic,
        coalesce(
            pieces.given_mode, _keys_by_analyst.mode, case when settings.use_header_keys then pieces.header_mode end,
            _keys_by_model.mode, _piece_summaries.mode
        ) as mode,
        case
            when pieces.given_tonic is not null then 'metadata'
            when _keys_by_analyst.tonic is not null then 'labels'
            when settings.use_header_keys and pieces.header_tonic is not null then 'header'
            else 'found'
        end as key_from,
        settings.transpose,
        settings.transpose_to
    from piece_status
    inner join pieces on piece_status.piece_id = pieces.piece_id
    inner join _piece_summaries on piece_status.piece_id = _piece_summaries.piece_id
    left join _keys_by_model on piece_status.piece_id = _keys_by_model.piece_id
    left join _keys_by_analyst on piece_status.piece_id = _keys_by_analyst.piece_id
    cross join settings
    where piece_status.status = 'analysed'
)

select
    keyed.piece_id,
    keyed.composer,
    _keys.tonic,
    _keys.mode,
    _keys.key_name,
    keyed.key_from,
    case when not keyed.transpose then 0 when keyed.transpose_to = 'piece' then _keys.shift end as shift
from keyed
inner join _keys on keyed.tonic = _keys.tonic and keyed.mode = _keys.mode
