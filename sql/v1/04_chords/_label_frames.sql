-- The label that is in force as a sounding frame begins, for each piece and analyst in `chosen`.
create macro _label_frames(chosen) as table
    with events as (
        select
            own.piece_id,
            own.analyst,
            _frame_ticks.tick,
            _frame_ticks.frame,
            _frame_ticks.codeword
        from query_table(chosen) as own
        inner join _frame_ticks on own.piece_id = _frame_ticks.piece_id
        where own.analyst is not null and _frame_ticks.codeword > 0
        union all
        select
            piece_id,
            analyst,
            tick,
            -1 as frame,
            0 as codeword
        from _labels
    ),

    placed as (
        select
            *,
            max(case when frame < 0 then tick end) over (partition by piece_id, analyst order by tick, frame)
                as label_tick
        from events
    )

    select
        placed.piece_id,
        placed.analyst,
        placed.frame,
        placed.codeword as sounding,
        case when _labels.is_six_four then _labels.bass else _labels.root end as root,
        qualities.quality_id,
        _labels.bass,
        nullif(_labels.key_id, -1) as key_id
    from placed
    inner join _labels
        on placed.piece_id = _labels.piece_id and placed.analyst = _labels.analyst and placed.label_tick = _labels.tick
    inner join _chord_qualities as qualities
        on case when _labels.is_six_four then 'cadential six-four' else _labels.quality end = qualities.name
    where placed.frame >= 0
