-- The best key that is known for each analysed piece, and whose it is: metadata, labels, header or model.
with judged as (
    select
        _analysed.piece_id,
        _analysed.tonic + case when _analysed.mode = 'minor' then 12 else 0 end as stated_key_id,
        _chord_sources.home_key_id,
        _model_keys.key_id as model_key_id,
        case
            when _analysed.key_from <> 'metadata' and _chord_sources.home_key_id is not null then 'labels'
            when _analysed.key_from = 'found' then 'model'
            else _analysed.key_from
        end as key_from
    from _analysed
    inner join _chord_sources on _analysed.piece_id = _chord_sources.piece_id
    inner join _model_keys on _analysed.piece_id = _model_keys.piece_id
)

select
    judged.piece_id,
    judged.key_from,
    keys.tonic,
    keys.mode,
    keys.key_name
from judged
inner join _spelled_keys as keys
    on keys.key_id = case judged.key_from
        when 'labels' then judged.home_key_id when 'model' then judged.model_key_id else judged.stated_key_id
    end
