-- Which folder names, file names, headers and metadata cells became which composer.
--
-- composer: The composer's name.
-- named_as: The name as it was found.
-- files: Files named that way, analysed or not.
-- birth: Year of birth.
-- death: Year of death.
-- dates_from: Origin of the dates: paper, openscore, model (model-labelled), header or user; null if there are none.
select
    pieces.composer,
    pieces.named_as,
    count(*) as files,
    composers.birth,
    composers.death,
    composers.dates_from
from pieces
left join composers on pieces.composer = composers.composer
group by pieces.composer, pieces.named_as, composers.birth, composers.death, composers.dates_from
