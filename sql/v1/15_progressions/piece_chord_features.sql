-- The measures of an analysed piece that need its chords and local keys; join it to piece_features. None depends on
-- length, but the first two depend on how long a bar is. Run `chromadb config --cache-chords` first.
--
-- piece_id: The piece.
-- bars: Bars from its first sound to its last.
-- modulations_per_bar: Changes of local key. The model misses short ones.
-- chord_changes_per_bar: Changes of root or quality; an inversion is none.
-- applied_share: Of the sounding frames, those with an applied chord such as V/V.
-- inverted_share: Those whose bass is not the root.
-- home_key_share: Those in the piece's own key.
-- chord_confidence: Their mean confidence.
with lengths as (
    select
        piece_id,
        max(bar_ordinal) - min(bar_ordinal) + 1 as bars
    from _frame_positions
    group by piece_id
),

runs as (
    select
        *,
        key_id <> lag(key_id) over in_time as is_new_key,
        root <> lag(root) over in_time or quality_id <> lag(quality_id) over in_time as is_new_chord
    from _chord_runs
    window in_time as (partition by piece_id order by ordinal)
)

select
    runs.piece_id,
    lengths.bars,
    count(case when runs.is_new_key then 1 end) / lengths.bars as modulations_per_bar,
    count(case when runs.is_new_chord then 1 end) / lengths.bars as chord_changes_per_bar,
    sum(case when runs.numeral like '%/%' then runs.frames else 0 end) / sum(runs.frames) as applied_share,
    sum(case when runs.bass <> runs.root then runs.frames else 0 end) / sum(runs.frames) as inverted_share,
    sum(case when keys.tonic = _analysed.tonic and keys.mode = _analysed.mode then runs.frames else 0 end)
    / sum(runs.frames) as home_key_share,
    sum(list_sum(runs.thousandths)) / sum(runs.frames) / 1000 as chord_confidence
from runs
inner join _analysed on runs.piece_id = _analysed.piece_id
inner join lengths on runs.piece_id = lengths.piece_id
inner join _spelled_keys as keys on runs.key_id = keys.key_id
group by runs.piece_id, lengths.bars
