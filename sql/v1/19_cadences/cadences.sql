-- A cadence of an analysed piece, as an analyst marks it or as the model estimates it. The two stand side by side, so
-- choose one before you count. Ask for one piece, or run `chromadb config --cache-chords` first.
--
-- piece_id: The piece.
-- analyst: As in analyses; null for the model.
-- frame: The frame in which its last chord arrives.
-- bar: As in frame_positions.
-- beat: Place in the bar, from 1, in the beats of settings.beat_unit.
-- kind: PAC, IAC, HC, DC, EC or PC. The model finds only PAC and HC.
-- key_name: The local key there: the analyst's, or that of local_keys.
-- confidence: The model's chance that an analyst would mark it; 1 for a label.
with both_kinds as (
    select
        piece_id,
        analyst,
        frame,
        bar,
        counted_beat as beat,
        cadence as kind,
        key_id,
        1000 as thousandths
    from _label_places
    where cadence <> ''
    union all
    select
        own.piece_id,
        cast(null as varchar) as analyst,
        own.frame,
        places.bar,
        places.beat,
        own.kind,
        own.key_id,
        own.thousandths
    from _model_cadences as own
    inner join _frame_positions as places on own.piece_id = places.piece_id and own.frame = places.frame
)

select
    both_kinds.piece_id,
    both_kinds.analyst,
    both_kinds.frame,
    both_kinds.bar,
    both_kinds.beat,
    both_kinds.kind,
    keys.key_name,
    both_kinds.thousandths / 1000 as confidence
from both_kinds
inner join _analysed on both_kinds.piece_id = _analysed.piece_id
left join _spelled_keys as keys on both_kinds.key_id = keys.key_id
