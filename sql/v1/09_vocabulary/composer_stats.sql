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
with catalogues as (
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
    sizes.entropy,
    sizes.filling,
    sizes.type_token_ratio,
    sizes.guiraud,
    sizes.herdan
from _vocabularies as sizes
inner join catalogues on sizes.composer = catalogues.composer
left join _composer_years on sizes.composer = _composer_years.composer
