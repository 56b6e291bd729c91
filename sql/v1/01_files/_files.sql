-- Every file, with the reason for leaving it out if one shows before any note is framed.
with twins as (
    select
        *,
        first_value(piece_id) over copies as first_piece_id,
        first_value(path) over copies as first_path
    from pieces
    window copies as (partition by composer, content_hash order by refusal nulls first, path, location)
)

select
    twins.piece_id,
    twins.first_piece_id,
    twins.first_path,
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
