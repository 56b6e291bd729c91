-- Every file, with the reason for leaving it out if it has one on its own, whatever other pieces hold.
select
    _files.piece_id,
    _files.first_piece_id,
    _files.first_path,
    _files.is_other_format,
    coalesce(_piece_summaries.tokens, 0) as tokens,
    case
        when _files.exclusion is not null then _files.exclusion
        when coalesce(_piece_summaries.tokens, 0) < settings.min_piece_tokens then 'too_short'
        when _excluded_off_grid.piece_id is not null then 'off_grid'
    end as exclusion
from _files
cross join settings
left join _piece_summaries on _files.piece_id = _piece_summaries.piece_id
left join _excluded_off_grid on _files.piece_id = _excluded_off_grid.piece_id
