-- A composer with at least one analysed piece, and the vocabulary of those pieces pooled.
--
-- composer: The composer's name.
-- birth: Year of birth.
-- death: Year of death.
-- year: (birth + 20 + death) / 2.
-- pieces: Analysed pieces.
-- tokens: Length L, in frames.
-- types: Vocabulary size V: distinct codewords.
-- entropy: Shannon entropy of the codewords in bits, to 12 places.
-- filling: Mean pitch classes in a token.
-- type_token_ratio: V / L.
-- guiraud: V over the square root of L.
-- herdan: log V / log L; null if L is 1.
with sizes as (
    select
        composer,
        cast(sum(tokens) as bigint) as tokens,
        count(*) as types,
        sum(tokens * log2(tokens)) as log_mass,
        sum(tokens * bit_count(codeword)) as bits_set
    from _composer_counts
    group by composer
),

catalogues as (
    select
        composer,
        count(*) as pieces
    from _analysed
    group by composer
)

select
    sizes.composer,
    _composer_years.birth,
    _composer_years.death,
    _composer_years.year,
    catalogues.pieces,
    sizes.tokens,
    sizes.types,
    -- The same as -sum(p log p). Rounding hides the order of summation, so that equal entropies are equal.
    abs(round(log2(sizes.tokens) - sizes.log_mass / sizes.tokens, 12)) as entropy,
    sizes.bits_set / sizes.tokens as filling,
    sizes.types / sizes.tokens as type_token_ratio,
    sizes.types / sqrt(sizes.tokens) as guiraud,
    ln(sizes.types) / nullif(ln(sizes.tokens), 0) as herdan
from sizes
inner join catalogues on sizes.composer = catalogues.composer
left join _composer_years on sizes.composer = _composer_years.composer
