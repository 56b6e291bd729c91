-- Time is a whole number of units, so that framing needs no floating point. A beat is 4000 ppq units, and a tick under
-- denominator d is 1000 d; the 1000 allows frames with three decimal places. Felt beats have three times as many
-- units, so that a dotted beat is a whole number of them too.
create macro _beat_units(ppq, beat_unit) as case when beat_unit = 'felt' then 12000 else 4000 end * cast(ppq as bigint);

create macro _frame_units(beat_units, frame_beats) as cast(round(frame_beats * 1000) as bigint) * (beat_units // 1000)
