-- A checksum of all that a stored result depends on: the music, whose it is, given keys and the settings.
with entries as (
    select
        md5(
            concat_ws(
                '|', content_hash, composer, path, cast(given_tonic as varchar), given_mode,
                cast(pitched_notes as varchar), cast(nullif(reader_version, 1) as varchar)
            )
        ) as entry
    from pieces
    where refusal is null
),

music as (
    select coalesce(string_agg(entry, '' order by entry), '') as entries from entries
),

gaps as (
    select nullif(count(*), 0) as gaps from _bar_gaps
)

select
    md5(
        concat_ws(
            '|',
            music.entries,
            cast(settings.frame_beats as varchar),
            cast(settings.threshold as varchar),
            cast(settings.transpose as varchar),
            cast(settings.include_percussion as varchar),
            cast(settings.assume_common_time as varchar),
            cast(settings.min_piece_tokens as varchar),
            cast(settings.min_composer_tokens as varchar),
            settings.key_profile,
            cast(settings.exclude_off_grid as varchar),
            case when settings.exclude_repeats then cast(settings.repeat_similarity as varchar) end,
            -- At their defaults these add nothing, so a result stored before they existed stays fresh.
            nullif(settings.key_method, 'profile'),
            case when settings.use_header_keys then 'header keys' end,
            nullif(settings.transpose_to, 'piece'),
            nullif(settings.beat_unit, 'denominator'),
            cast(gaps.gaps as varchar)
        )
    ) as state
from music
cross join settings
cross join gaps
