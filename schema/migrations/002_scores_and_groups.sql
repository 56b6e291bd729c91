-- Version of the reader that read it. An ingest reads again what an older one read.
alter table pieces add column reader_version integer default 1;

comment on column pieces.format is
'One of midi, musicxml, musescore, kern and abc; null for an archive or folder that could not be read.';

comment on column notes.channel is
'MIDI channel from 0 to 15. All percussion is on 9, also where GS or XG played it on another.';

-- A bar of a score.
create table bars (
    -- The piece.
    piece_id integer not null,
    -- Place in the piece, counted from 0.
    ordinal integer not null,
    -- As the file numbers it, or else counted, with a pickup as 0.
    number varchar not null,
    -- Tick at which it starts. A pickup lies at the end of a full bar that starts at 0.
    start_tick bigint not null,
    -- Tick of its first beat. It is earlier than start_tick in the second half of a bar that a repeat sign splits.
    downbeat_tick bigint not null
);

-- A header field of a score, as the file has it.
create table piece_headers (
    -- The piece.
    piece_id integer not null,
    -- Place among the piece's headers, counted from 0.
    ordinal integer not null,
    -- The format's own name for it, such as COM, work-title or T.
    name varchar not null,
    -- Its text, up to 2,000 characters.
    value varchar not null
);

-- The title in a score's header.
alter table pieces add column header_title varchar;

-- Tonic of the key that a score states, if it states a mode too.
alter table pieces add column header_tonic integer;

-- Mode of the key that a score states: major or minor.
alter table pieces add column header_mode varchar;

-- Origin of the composer's name: metadata, option, folder, header or path.
alter table pieces add column composer_from varchar;

-- Origin of the year: metadata or header.
alter table pieces add column year_from varchar;

-- The first folder under the path given to ingest that is no composer's and no mere word, or else that path's name.
alter table pieces add column collection varchar;

update pieces set year_from = 'metadata'
where year is not null;

comment on column pieces.year is 'Year of composition, from the metadata file or else the header.';

comment on column composers.dates_from is
'Origin of the dates: paper, openscore, model (model-labelled), header or user; null if there are none.';

-- The --composer-from option given with it; null if none was.
alter table _roots add column composer_from varchar;

update _roots set composer_from = 'folder';

-- Its further columns, as a JSON list of names and values.
alter table _given_composers add column tags varchar default '[]';

-- Its further columns, as a JSON list of names and values.
alter table _given_metadata add column tags varchar default '[]';

-- Private: the tags that come from headers and from the user's tables. Each ingest writes it anew.
create table _stated_tags (
    -- The piece.
    piece_id integer not null,
    -- Such as genre.
    tag varchar not null,
    -- Such as motet.
    value varchar not null,
    -- One of header, metadata and composers.
    source varchar not null
);

-- A column with a check cannot be added, so the settings move to a new table.
create table _earlier_settings as select * from settings;

drop table settings;

-- The settings of the method; one row. Every view follows an UPDATE at once.
create table settings (
    -- Length of a frame in beats: positive, with up to three decimal places.
    frame_beats double not null default 1
    check (frame_beats > 0 and frame_beats <= 1000000 and frame_beats = round(frame_beats, 3)),
    -- Beats that a pitch class must exceed in a frame to count: zero or more, with up to four decimal places.
    threshold double not null default 0.1
    check (threshold >= 0 and threshold <= 100000 and threshold = round(threshold, 4)),
    -- Move each piece to C major or A minor.
    transpose boolean not null default true,
    -- Count the notes on MIDI channel 10 (index 9).
    include_percussion boolean not null default false,
    -- Analyse files that have no time signature as 4/4.
    assume_common_time boolean not null default false,
    -- Pieces with fewer tokens are left out: 1 or more.
    min_piece_tokens bigint not null default 1 check (min_piece_tokens >= 1),
    -- Composers with fewer tokens stay out of the fits and get no richness: 1 or more.
    min_composer_tokens bigint not null default 1 check (min_composer_tokens >= 1),
    -- Profile for key finding: krumhansl-kessler, temperley-kostka-payne, aarden-essen or bellman-budge.
    key_profile varchar not null default 'krumhansl-kessler'
    check (key_profile in ('krumhansl-kessler', 'temperley-kostka-payne', 'aarden-essen', 'bellman-budge')),
    -- Leave out the pieces that piece_quality flags as off the beat grid.
    exclude_off_grid boolean not null default false,
    -- Leave out the pieces that duplicate_pieces finds to repeat another by the same composer.
    exclude_repeats boolean not null default false,
    -- Similarity from which two pieces are close versions: above 0, at most 1.
    repeat_similarity double not null default 0.5 check (repeat_similarity > 0 and repeat_similarity <= 1),
    -- The common length at which composer_diversity compares vocabularies: 1 or more.
    rarefaction_tokens bigint not null default 1000 check (rarefaction_tokens >= 1),
    -- How a piece's key is found: profile, as in the paper, or model, which was fitted to experts' keys.
    key_method varchar not null default 'profile' check (key_method in ('profile', 'model')),
    -- Take the key that a score states, if it gives tonic and mode. The metadata still wins.
    use_header_keys boolean not null default false,
    -- Move all frames by the key of the piece, or each by its local key: piece or local.
    transpose_to varchar not null default 'piece' check (transpose_to in ('piece', 'local')),
    -- The beat: denominator, as in the paper; felt, which is dotted in 6/8, 9/8, 6/4 and the like; or quarter.
    beat_unit varchar not null default 'denominator' check (beat_unit in ('denominator', 'felt', 'quarter'))
);

insert into settings by name select * from _earlier_settings;

drop table _earlier_settings;

create unique index settings_keeps_one_row on settings ((rarefaction_tokens >= 1));

-- A feature's weight for a degree of a key, fitted to the keys of the DCML's Distant Listening Corpus.
create table key_weights (
    -- Either piece or local.
    model varchar not null,
    -- What is measured of each pitch class, such as its share of the last 32 frames.
    feature varchar not null,
    -- Either major or minor.
    mode varchar not null,
    -- Semitones above the tonic.
    degree integer not null,
    -- What one unit of the feature adds to the key's score.
    weight double not null
);

-- Private: what `chromadb frequency-fit` stored. Read the view frequency_fits, which says whether it is stale.
create table _frequency_fits (
    -- The composer's name.
    composer varchar not null,
    -- The law.
    law varchar not null,
    -- Lower cut-off; null if the law is not accepted.
    low_cutoff double,
    -- Upper cut-off, or where the second exponent starts.
    high_cutoff double,
    -- Types in the range.
    n bigint,
    -- Exponent of the density.
    exponent double,
    -- The double law's second exponent.
    tail_exponent double,
    -- Mean of the logarithm.
    mu double,
    -- Its deviation.
    sigma double,
    -- At the fit.
    log_likelihood double,
    -- Kolmogorov-Smirnov distance.
    ks_distance double,
    -- Monte Carlo p-value.
    p_value double,
    -- Whether it is the composer's best law.
    best boolean not null,
    -- Simulated samples for each range.
    simulations bigint not null,
    -- Seed of the simulation.
    seed bigint not null,
    -- Checksum of the corpus and settings of the time.
    state varchar not null
);

drop table _dependencies;
