comment on column pieces.format is
'One of midi, musicxml, musescore, mei, kern and abc; null for an archive or folder that could not be read.';

comment on column pieces.content_hash is
'SHA-256 of the bytes in hexadecimal; null if they could not be read. The movements of a file share it.';

comment on column notes.channel is
'MIDI channel from 0 to 15. Percussion, and nothing else, is on 9, whichever channel played it.';

comment on column _stated_tags.source is 'One of header, metadata, composers and file.';

-- Tick at which the last bar of a score ends.
alter table pieces add column last_barline_tick bigint;

-- How many movements its file seems to hold.
alter table pieces add column movements integer default 1;

-- Which movement of its file it is, from 1; null unless the file was split.
alter table pieces add column movement integer;

-- The --split-movements option given with it; null if none was.
alter table _roots add column split_movements boolean;

-- Private: an instrument that a piece's file names. Read the tag instrument in piece_tags.
create table _piece_instruments (
    -- The piece.
    piece_id integer not null,
    -- Such as piano.
    instrument varchar not null
);

-- Beats are now counted from the barline, and the key models have other weights. A stored result that rests on either
-- is stale.
create temporary table corrected as
select exists (select 1 from bars) or key_method = 'model' or transpose_to = 'local' as is_stale from settings;

update _robustness set state = ''
where (select corrected.is_stale from corrected);

update _tail_fit set state = ''
where (select corrected.is_stale from corrected);

drop table corrected;

-- The tail of a double power law may now start above 32.
update _frequency_fits set state = '';

-- Origin of the title: metadata, or null for the file's name.
alter table pieces add column title_from varchar;

update pieces set title_from = 'metadata'
where title in (select given.title from _given_metadata as given);

-- True if it was not given to ingest, but holds the options of pieces that moved here.
alter table _roots add column is_followed boolean default false;

-- What the row's path was found to name: empty if nothing, and null until it has been looked for.
alter table _given_metadata add column target varchar;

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
    beat_unit varchar not null default 'denominator' check (beat_unit in ('denominator', 'felt', 'quarter')),
    -- What a token is: codewords, all that sounds in a frame, as in the paper; or chords, the tones of its chord.
    vocabulary varchar not null default 'codewords' check (vocabulary in ('codewords', 'chords'))
);

insert into settings by name select * from _earlier_settings;

drop table _earlier_settings;

create unique index settings_keeps_one_row on settings ((rarefaction_tokens >= 1));

-- Private: the model of chords, fitted to the labels of the DCML's Distant Listening Corpus (CC BY-NC-SA 4.0).
create table _chord_weights (
    -- One of root, hidden and quality.
    layer varchar not null,
    -- Its place in the layer, from 1.
    unit integer not null,
    -- What is added to the weighted sum.
    bias double not null,
    -- One for each input.
    weights double[] not null
);

-- Our results for a composer of eight public corpora of scores, for comparison. The package's NOTICE credits them.
create table reference_composers (
    -- The settings: paper or careful. Each has its own rows, so choose one.
    preset varchar not null,
    -- The composer's name.
    composer varchar not null,
    -- (birth + 20 + death) / 2.
    year double,
    -- Analysed pieces.
    pieces integer not null,
    -- Length L.
    tokens bigint not null,
    -- Vocabulary size V.
    types bigint not null,
    -- Shannon entropy of the codewords, in bits.
    entropy double not null,
    -- Mean pitch classes in a token.
    filling double not null,
    -- Against the line for the reference's composers; null for one who is too short for the preset.
    richness double,
    -- The corpora that hold their pieces, joined by semicolons.
    corpus varchar not null
);

-- Our results for an analysed piece of the same corpora.
create table reference_pieces (
    -- The settings: paper or careful. Each has its own rows, so choose one.
    preset varchar not null,
    -- The corpus.
    corpus varchar not null,
    -- The file's name.
    file varchar not null,
    -- The composer's name.
    composer varchar not null,
    -- Year of composition, or else the composer's year.
    year double,
    -- Length L.
    tokens bigint not null,
    -- Vocabulary size V.
    types bigint not null,
    -- Shannon entropy of the codewords, in bits.
    entropy double not null,
    -- Mean pitch classes in a token.
    filling double not null,
    -- Against the line for the reference's pieces.
    richness double not null
);
