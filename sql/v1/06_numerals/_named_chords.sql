-- Names chords in their keys. A row of `chords` has a key_id, root, quality_id and bass, and an `ordinal` among those
-- of its piece and analyst. A `step` is a run of chords with one bare numeral and key: a chord that is held, inverted
-- or given a seventh, or a cadential six-four with its dominant.
create macro _named_chords(chords) as table
    with changes as (
        select
            *,
            case when root <> lag(root) over (partition by piece_id, analyst order by ordinal) then root end as new_root
        from query_table(chords)
    ),

    followed as (
        select
            *,
            first_value(new_root ignore nulls) over (
                partition by piece_id, analyst order by ordinal rows between 1 following and 32 following
            ) as next_root
        from changes
    ),

    placed as (
        select
            followed.*,
            keys.mode,
            _numerals.degree,
            _numerals.head,
            _numerals.target,
            _numerals.head || qualities.sign || _numerals.target as bare_numeral,
            qualities.quality,
            qualities.figures,
            qualities.is_six_four,
            -- A bass that is no chord tone gives no figure.
            case _interval(followed.root, followed.bass)
                when qualities.third then 1 when qualities.fifth then 2 when qualities.seventh then 3 else 0
            end as inversion,
            keys.fifths + _numerals.fifths as fifths,
            -- Musicians write major chords from Fb to A#, minor ones from Gb, and a leading note up to F##.
            case when qualities.third = 4 then -8 else -6 end as flattest,
            case when qualities.fifth = 6 then 13 else 10 end as sharpest
        from followed
        inner join _spelled_keys as keys on followed.key_id = keys.key_id
        inner join _chord_qualities as qualities on followed.quality_id = qualities.quality_id
        inner join _numerals
            on
                keys.mode = _numerals.mode
                and _interval(keys.tonic, followed.root) = _numerals.degree
                and followed.quality_id = _numerals.quality_id
                and coalesce(followed.next_root = (followed.root + 5) % 12, false) = _numerals.resolves
    ),

    compared as (
        select
            placed.*,
            head || coalesce(nullif(split_part(figures, '|', inversion + 1), ''), split_part(figures, '|', 1)) || target
                as numeral,
            roots.note_name || ' ' || quality as chord_name,
            key_id = lag(key_id) over in_time and (
                bare_numeral = lag(bare_numeral) over in_time
                or (
                    root = lag(case when is_six_four then root end) over in_time
                    and quality in ('major', 'dominant seventh')
                )
            ) as is_same_step
        from placed
        -- Twelve fifths away is the other spelling.
        inner join _note_names as roots
            on
                roots.fifths = placed.fifths
                - 12 * (greatest(placed.fifths - sharpest + 11, 0) // 12)
                + 12 * (greatest(flattest - placed.fifths + 11, 0) // 12)
        window in_time as (partition by piece_id, analyst order by ordinal)
    )

    select
        *,
        cast(count(case when is_same_step then null else 1 end) over in_time as integer) as step
    from compared
    window in_time as (partition by piece_id, analyst order by ordinal)
