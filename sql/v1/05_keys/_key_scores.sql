-- Krumhansl-Schmuckler key finding: each piece's correlation with the 24 rotations of the key profiles.
with presence as (
    -- The number of frames in which each pitch class is set.
    select
        _piece_counts.piece_id,
        _pitch_classes.pitch_class,
        cast(sum(
            case when _piece_counts.codeword & _pitch_classes.bit_value > 0 then _piece_counts.tokens else 0 end
        ) as double) as frames
    from _piece_counts
    cross join _pitch_classes
    group by _piece_counts.piece_id, _pitch_classes.pitch_class
),

profile as (
    select
        key_profiles.mode,
        key_profiles.degree,
        (key_profiles.weight - avg(key_profiles.weight) over (partition by key_profiles.mode))
        / stddev_pop(key_profiles.weight) over (partition by key_profiles.mode) as standard_weight
    from key_profiles
    inner join settings on key_profiles.profile = settings.key_profile
),

rotated_profiles as (
    select
        _pitch_classes.pitch_class as tonic,
        profile.mode = 'minor' as is_minor,
        (_pitch_classes.pitch_class + profile.degree) % 12 as pitch_class,
        profile.standard_weight
    from profile
    cross join _pitch_classes
)

select
    presence.piece_id,
    rotated_profiles.tonic,
    case when rotated_profiles.is_minor then 'minor' else 'major' end as mode,
    -- Pearson's correlation, given weights of mean 0 and deviation 1. Null if the twelve counts are equal.
    avg(presence.frames * rotated_profiles.standard_weight)
    / nullif(stddev_pop(presence.frames), 0) as correlation
from presence
inner join rotated_profiles on presence.pitch_class = rotated_profiles.pitch_class
group by presence.piece_id, rotated_profiles.tonic, rotated_profiles.is_minor
