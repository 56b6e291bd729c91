-- What undermines a composer's numbers, among their analysed pieces.
--
-- composer: The composer's name.
-- pieces: Analysed pieces.
-- off_grid: Those that piece_quality flags as live playing.
-- repeats: Those that repeat another piece of the composer.
-- doubtful_scores: Scores whose reader had a doubt, which piece_status gives.
-- affected_share: The share of the composer's tokens that lie in any of these.
-- single_lines: Analysed pieces that are one melodic line, without harmony.
-- sound_tokens: The tokens of the pieces that are neither live playing nor repeats.
with flagged as (
    select
        _analysed.composer,
        _piece_summaries.tokens,
        coalesce(_grid_fits.off_grid, false) as is_off_grid,
        coalesce(_repeats.same_composer, false) as is_repeat,
        pieces.format <> 'midi' and pieces.read_detail is not null as is_doubtful,
        _single_lines.piece_id is not null as is_single_line
    from _analysed
    inner join pieces on _analysed.piece_id = pieces.piece_id
    inner join _piece_summaries on _analysed.piece_id = _piece_summaries.piece_id
    left join _grid_fits on _analysed.piece_id = _grid_fits.piece_id
    left join _repeats on _analysed.piece_id = _repeats.piece_id
    left join _single_lines on _analysed.piece_id = _single_lines.piece_id
)

select
    composer,
    count(*) as pieces,
    count(case when is_off_grid then 1 end) as off_grid,
    count(case when is_repeat then 1 end) as repeats,
    count(case when is_doubtful then 1 end) as doubtful_scores,
    sum(case when is_off_grid or is_repeat or is_doubtful then tokens else 0 end) / sum(tokens) as affected_share,
    count(case when is_single_line then 1 end) as single_lines,
    cast(sum(case when is_off_grid or is_repeat then 0 else tokens end) as bigint) as sound_tokens
from flagged
group by composer
