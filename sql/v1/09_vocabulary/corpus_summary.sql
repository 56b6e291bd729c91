-- The corpus in one row.
--
-- files: Files met, analysed or not.
-- notes: Notes stored.
-- pieces: Analysed pieces.
-- composers: Composers with an analysed piece.
-- tokens: Length L of all analysed pieces.
-- types: Vocabulary size V of the corpus.
with stored as (
    select
        count(*) as files,
        cast(coalesce(sum(pitched_notes + percussion_notes), 0) as bigint) as notes
    from pieces
),

analysed as (
    select
        count(*) as pieces,
        count(distinct composer) as composers
    from _analysed
),

vocabulary as (
    select
        cast(coalesce(sum(tokens), 0) as bigint) as tokens,
        count(*) as types
    from codeword_counts
)

select
    stored.files,
    stored.notes,
    analysed.pieces,
    analysed.composers,
    vocabulary.tokens,
    vocabulary.types
from stored
cross join analysed
cross join vocabulary
