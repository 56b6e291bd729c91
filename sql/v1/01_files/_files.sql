-- Every file, with the reason for leaving it out if one shows before any note is framed.
with twins as (
    -- A movement repeats the same movement of a copy, and a whole file gives way to a copy that was split.
    select
        *,
        case when movement is null then location else regexp_replace(location, '#[0-9]+$', '') end as file,
        case when movement is null then first_value(piece_id) over copies else first_value(piece_id) over alike end
            as first_piece_id,
        case when movement is null then first_value(path) over copies else first_value(path) over alike end
            as first_path
    from pieces
    window
        copies as (
            partition by composer, content_hash order by refusal nulls first, movement nulls last, path, location
        ),
        alike as (partition by composer, content_hash, movement order by path, location)
),

judged as (
    select
        twins.*,
        case
            when twins.refusal is not null then twins.refusal
            when twins.piece_id <> twins.first_piece_id then 'duplicate'
            when
                twins.pitched_notes = 0 and not (settings.include_percussion and twins.percussion_notes > 0)
                then 'no_pitched_notes'
            when not (twins.has_time_signature or settings.assume_common_time) then 'no_time_signature'
        end as exclusion
    from twins
    cross join settings
),

-- When in Rome calls each export score.mxl. Its source has a name such as lc123, and about as many notes.
named as (
    select
        *,
        regexp_extract(location, '^(.*)[.]', 1) as stem,
        max(case when regexp_matches(location, '/score[.][a-z]+$') then pitched_notes end)
            over (partition by regexp_extract(location, '^(.*)/', 1)) as notes_of_export
    from judged
    where
        (coalesce(exclusion, 'duplicate') = 'duplicate' or read_detail like 'an older MuseScore file%')
        and exists (
            select 1 from pieces
            where pieces.format = 'musescore'
        )
),

-- A MuseScore file gives way to any usable file of the same name beside it, which is its export or its source.
-- So does one that is too old to be read.
stems as (
    select
        piece_id,
        format,
        file,
        first_value(first_piece_id) over namesakes as first_piece_id,
        first_value(first_path) over namesakes as first_path,
        first_value(file) over namesakes as preferred_file,
        first_value(refusal) over namesakes as preferred_refusal
    from named
    window namesakes as (
        partition by
            case
                when
                    format = 'musescore' and regexp_matches(stem, '/[a-z]{2}[0-9]+$')
                    and (refusal is not null or abs(pitched_notes - notes_of_export) <= notes_of_export / 10)
                    and notes_of_export > 0
                    then regexp_replace(stem, '[^/]+$', 'score')
                else stem
            end
        order by refusal nulls first, format = 'musescore', format = 'midi', location
    )
)

select
    judged.piece_id,
    coalesce(stems.first_piece_id, judged.first_piece_id) as first_piece_id,
    coalesce(stems.first_path, judged.first_path) as first_path,
    stems.piece_id is not null as is_other_format,
    case when stems.piece_id is null then judged.exclusion else 'duplicate' end as exclusion
from judged
left join stems
    on
        judged.piece_id = stems.piece_id and stems.format = 'musescore' and stems.preferred_refusal is null
        and stems.file <> stems.preferred_file and stems.piece_id <> stems.first_piece_id
