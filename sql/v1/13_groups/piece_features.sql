-- An analysed piece with all that is quickly known of it, for statistics elsewhere. types, entropy and
-- transition_entropy grow with length; richness allows for it, and the means and shares do not depend on it.
--
-- piece_id: The piece.
-- path: Path relative to the folder given to ingest.
-- composer: The composer's name.
-- year: Year of composition, or else the composer's year, which gives the composer away to a classifier.
-- tokens: Length L, in frames.
-- types: Vocabulary size V.
-- entropy: Shannon entropy of the codewords, in bits.
-- filling: Mean pitch classes in a token.
-- richness: As in piece_richness.
-- key_name: Tonic and mode, such as "G major".
-- mode: Either major or minor.
-- key_margin: How sure the key that was found is, as margin in piece_keys.
-- meter: The time signature that lasts longest; null if the file has none.
-- grid_fit: As in piece_quality.
-- is_single_line: True for one melodic line without harmony.
-- transition_entropy: Entropy of the next token given the present one, in bits; null for a single token.
-- triad_share: Tokens that are exactly a major, minor, diminished or augmented triad.
-- seventh_share: Tokens that are exactly a seventh chord, with or without its fifth.
-- silence_share: Silent tokens.
-- interval_1: The mean interval vector of its tokens: pairs of pitch classes a semitone apart.
-- interval_2: Pairs a whole tone apart.
-- interval_3: Pairs a minor third apart.
-- interval_4: Pairs a major third apart.
-- interval_5: Pairs a fourth apart.
-- interval_6: Pairs a tritone apart.
with kinds as (
    select
        codeword,
        quality in ('major', 'minor', 'diminished', 'augmented') as is_triad,
        quality like '%seventh%' as is_seventh
    from _exact_chords
),

means as (
    select
        counts.piece_id,
        sum(case when kinds.is_triad then counts.tokens else 0 end) / sum(counts.tokens) as triad_share,
        sum(case when kinds.is_seventh then counts.tokens else 0 end) / sum(counts.tokens) as seventh_share,
        sum(case when counts.codeword = 0 then counts.tokens else 0 end) / sum(counts.tokens) as silence_share,
        sum(counts.tokens * _intervals(counts.codeword, 1)) / sum(counts.tokens) as interval_1,
        sum(counts.tokens * _intervals(counts.codeword, 2)) / sum(counts.tokens) as interval_2,
        sum(counts.tokens * _intervals(counts.codeword, 3)) / sum(counts.tokens) as interval_3,
        sum(counts.tokens * _intervals(counts.codeword, 4)) / sum(counts.tokens) as interval_4,
        sum(counts.tokens * _intervals(counts.codeword, 5)) / sum(counts.tokens) as interval_5,
        sum(counts.tokens * _intervals(counts.codeword, 6)) / sum(counts.tokens) as interval_6
    from piece_codeword_counts as counts
    left join kinds on counts.codeword = kinds.codeword
    group by counts.piece_id
),

pairs as (
    select
        piece_id,
        codeword,
        lead(codeword) over (partition by piece_id order by frame) as next_codeword
    from tokens
),

moves as (
    select
        piece_id as owner,
        codeword,
        count(*) as transitions
    from pairs
    where next_codeword is not null
    group by piece_id, codeword, next_codeword
)

select
    piece_stats.piece_id,
    piece_stats.path,
    piece_stats.composer,
    piece_stats.year,
    piece_stats.tokens,
    piece_stats.types,
    piece_stats.entropy,
    piece_stats.filling,
    piece_richness.richness,
    piece_stats.key_name,
    piece_stats.mode,
    piece_keys.margin as key_margin,
    _main_meters.meter,
    _grid_fits.grid_fit,
    _single_lines.piece_id is not null as is_single_line,
    uncertainty.conditional_entropy as transition_entropy,
    means.triad_share,
    means.seventh_share,
    means.silence_share,
    means.interval_1,
    means.interval_2,
    means.interval_3,
    means.interval_4,
    means.interval_5,
    means.interval_6
from piece_stats
inner join piece_richness on piece_stats.piece_id = piece_richness.piece_id
inner join piece_keys on piece_stats.piece_id = piece_keys.piece_id
inner join means on piece_stats.piece_id = means.piece_id
left join _main_meters on piece_stats.piece_id = _main_meters.piece_id
left join _grid_fits on piece_stats.piece_id = _grid_fits.piece_id
left join _single_lines on piece_stats.piece_id = _single_lines.piece_id
left join _conditional_entropy('moves') as uncertainty on piece_stats.piece_id = uncertainty.owner
