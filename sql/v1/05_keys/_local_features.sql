-- What the model of local keys looks at in each block of four frames: in how many of them a pitch class sounds, and is
-- the root of a major, a minor or a dominant seventh chord; and the tonic of the piece's key.
with frames as (
    select
        piece_id,
        frame // 4 as block,
        codeword
    from _frames
),

blocks as (
    select distinct
        piece_id,
        block
    from frames
),

roots as (
    select
        _frame_chords.piece_id,
        _frame_chords.frame // 4 as block,
        _frame_chords.root,
        case
            when qualities.quality = 'dominant seventh' then 'dominant' when qualities.third = 4 then 'major' else
                'minor'
        end
            as feature
    from _frame_chords
    inner join _chord_qualities as qualities on _frame_chords.quality_id = qualities.quality_id
    where qualities.fifth = 7
)

select
    frames.piece_id,
    frames.block,
    'sounding' as feature,
    _pitch_classes.pitch_class,
    count(*) as value
from frames
cross join _pitch_classes
where frames.codeword & _pitch_classes.bit_value > 0
group by frames.piece_id, frames.block, _pitch_classes.pitch_class
union all
select
    piece_id,
    block,
    feature,
    root as pitch_class,
    count(*) as value
from roots
group by piece_id, block, feature, root
union all
select
    blocks.piece_id,
    blocks.block,
    case when _model_keys.key_id < 12 then 'major_home' else 'minor_home' end as feature,
    _model_keys.key_id % 12 as pitch_class,
    1 as value
from blocks
inner join _model_keys on blocks.piece_id = _model_keys.piece_id
