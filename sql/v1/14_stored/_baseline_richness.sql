-- The richness that a cell of the robustness grid is compared with. The command holds it at the current
-- settings while it runs the rest of the chain at the cell's.
select
    composer,
    richness
from composer_richness
