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
        labels.root,
        labels.quality_id,
        labels.bass,
        labels.key_id
    from placed
    inner join _label_chords as labels
        on placed.piece_id = labels.piece_id and placed.analyst = labels.analyst and placed.label_tick = labels.tick
    where placed.frame >= 0
