-- The cadences that the model finds: those that are likely enough, and surer than any within two frames. A dominant
-- serves one cadence, so the tonic that opens a phrase after a half cadence is no PAC.
--
-- @cached
with likely as (
    select
        *,
        -- Of equals the earlier wins, and at one frame the PAC.
        ((thousandths - least_thousandths) * cast(4294967296 as bigint) - frame) * 1000 + least_thousandths as merit
    from _cadence_chances
    where thousandths >= least_thousandths
),

compared as (
    select
        *,
        max(merit) over (partition by piece_id order by frame range between 2 preceding and 2 following) as best_nearby,
        max(merit) over (partition by piece_id, dominant_step) as best_of_dominant
    from likely
)

select
    piece_id,
    frame,
    kind,
    key_id,
    thousandths
from compared
where merit = best_nearby and merit = best_of_dominant
