-- The analysed pieces, each with its key and the semitones by which the analysis moves it down.
select
    pieces.piece_id,
    pieces.composer,
    _keys.tonic,
    _keys.mode,
    _keys.key_name,
    case when pieces.given_tonic is null then 'found' else 'metadata' end as key_from,
    case when settings.transpose then _keys.shift else 0 end as shift
from piece_status
inner join pieces on piece_status.piece_id = pieces.piece_id
inner join _piece_summaries on piece_status.piece_id = _piece_summaries.piece_id
inner join _keys
    on
        coalesce(pieces.given_tonic, _piece_summaries.tonic) = _keys.tonic
        and coalesce(pieces.given_mode, _piece_summaries.mode) = _keys.mode
cross join settings
where piece_status.status = 'analysed'
