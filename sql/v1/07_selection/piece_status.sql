-- Every file that ingest met, and whether the analysis uses it.
--
-- piece_id: The piece.
-- path: Path relative to the folder given to ingest.
-- composer: The composer's name.
-- status: One of analysed, duplicate, no_time_signature, no_pitched_notes, too_short, over_limit and
--   unreadable; also off_grid, but only while settings.exclude_off_grid is on.
-- detail: Why the file is left out, and what was repaired in reading it.
-- duplicate_of: For a duplicate, the piece_id of the piece that it repeats.
with judged as (
    select
        _candidates.piece_id,
        coalesce(
            _candidates.exclusion, case when _excluded_repeats.piece_id is null then 'analysed' end, 'duplicate'
        ) as status,
        case
            when _candidates.is_other_format then 'the MuseScore file of ' || _candidates.first_path
            when _candidates.exclusion = 'duplicate' then 'same bytes as ' || _candidates.first_path
            when _candidates.exclusion = 'no_time_signature' then 'no time signature, so the beat is unknown'
            when _candidates.exclusion = 'no_pitched_notes' then 'no notes outside the percussion channel'
            when _candidates.exclusion = 'off_grid' then 'its onsets do not follow the beat grid'
            when
                _candidates.exclusion = 'too_short'
                then 'length ' || cast(_candidates.tokens as varchar) || ' is under min_piece_tokens'
            when _excluded_repeats.kind = 'same_music' then 'same music as ' || _excluded_repeats.duplicate_of_path
            else 'close version of ' || _excluded_repeats.duplicate_of_path
        end as reason,
        case
            when _candidates.exclusion = 'duplicate' then _candidates.first_piece_id
            else _excluded_repeats.duplicate_of
        end as duplicate_of
    from _candidates
    left join _excluded_repeats on _candidates.piece_id = _excluded_repeats.piece_id
)

select
    pieces.piece_id,
    pieces.path,
    pieces.composer,
    judged.status,
    case
        when judged.status = 'duplicate' and pieces.refusal is not null then judged.reason
        else coalesce(judged.reason || '; ' || pieces.read_detail, judged.reason, pieces.read_detail)
    end as detail,
    judged.duplicate_of
from judged
inner join pieces on judged.piece_id = pieces.piece_id
