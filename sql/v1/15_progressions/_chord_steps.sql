-- What searches and progressions follow: the model's chords, or each of an analyst's labels however short it is.
-- Only labels have a bar and beat of their own.
select
    runs.piece_id,
    runs.ordinal,
    runs.step,
    runs.key_id,
    runs.mode,
    runs.root,
    runs.degree,
    runs.quality_id,
    runs.bass,
    runs.inversion,
    runs.chord_name,
    runs.numeral,
    runs.bare_numeral,
    0 as passage,
    '' as changes,
    runs.first_frame as frame,
    cast(runs.first_frame as double) as place,
    cast(null as varchar) as bar,
    cast(null as double) as beat,
    runs.frames,
    cast(list_sum(runs.thousandths) as bigint) as thousandths,
    _chord_sources.analyst
from _chord_runs as runs
inner join _chord_sources on runs.piece_id = _chord_sources.piece_id
where _chord_sources.analyst is null
union all
select
    piece_id,
    ordinal,
    step,
    key_id,
    mode,
    root,
    degree,
    quality_id,
    bass,
    inversion,
    chord_name,
    numeral,
    bare_numeral,
    passage,
    changes,
    frame,
    place,
    bar,
    beat,
    1 as frames,
    1000 as thousandths,
    analyst
from _label_steps
