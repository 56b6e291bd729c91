-- The movement_bars of the metadata under which the piece was read; null if there were none.
alter table _piece_files add column movement_bars varchar;

drop table _chord_weights;

-- Private: the models of chords and local keys. The package's NOTICE credits the labels that they were fitted to.
create table _network_weights (
    -- Either chords or keys.
    model varchar not null,
    -- One of root, hidden, context and output.
    layer varchar not null,
    -- Its place in the layer, from 1.
    unit integer not null,
    -- What is added to the weighted sum.
    bias double not null,
    -- One for each input.
    weights double[] not null
);

comment on column key_weights.model is 'Always piece.';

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
    vocabulary varchar not null default 'codewords' check (vocabulary in ('codewords', 'chords')),
    -- Whose chords and local keys are used: model, or labels for those of a piece's analyst, if it has one.
    chords_from varchar not null default 'model' check (chords_from in ('model', 'labels')),
    -- Of several analysts, the one to prefer: the name, or a part of it. It may be empty.
    analyst varchar not null default ''
);

insert into settings by name select * from _earlier_settings;

drop table _earlier_settings;

create unique index settings_keeps_one_row on settings ((rarefaction_tokens >= 1));

-- Private: each analyst's set of labels for a piece.
create table _analyses (
    -- The piece.
    piece_id integer not null,
    -- The analyst, who has one analysis of a piece.
    analyst varchar not null,
    -- The name of its file; empty if it is inside the score.
    file_name varchar not null,
    -- One of inside, beside, folder and file. The last two were given with --analyses.
    origin varchar not null,
    -- Whether it is marked as a program's work.
    is_automatic boolean not null,
    -- How many labels or lines were not understood.
    unread integer not null,
    -- The first of those, with their bars.
    detail varchar not null,
    -- Why it seems not to belong to the music; empty if it does.
    doubt varchar not null,
    -- Of its file's text, and of all else that decided these rows.
    digest varchar not null
);

-- Private: the labels. Empty text and -1 stand for null.
create table _labels (
    -- The piece.
    piece_id integer not null,
    -- Whose label it is.
    analyst varchar not null,
    -- Where it starts. An analyst has one label at a tick.
    tick bigint not null,
    -- As written.
    label varchar not null,
    -- Whether it was understood.
    is_read boolean not null,
    -- Pitch class of the root.
    root integer not null,
    -- One of those of _chord_qualities.
    quality varchar not null,
    -- Pitch class of the bass.
    bass integer not null,
    -- Whether it is a cadential six-four, under any name.
    is_six_four boolean not null,
    -- The tonic, plus 12 for minor.
    key_id integer not null,
    -- Such as PAC.
    cadence varchar not null
);

-- Private: the text files that may be analyses, kept so that a piece that is read again gets its labels back.
create table _analysis_files (
    -- Absolute path, going on into any archive.
    location varchar not null,
    -- Absolute path of the file, or of the outermost archive.
    file varchar not null,
    -- Its size and times when it was read.
    stamp varchar,
    -- Its text; null if it is no RomanText.
    content varchar,
    -- The checksum and movement of the piece that it last belonged to, by which it follows a move.
    score varchar
);

-- Private: the files and folders that were given with --analyses.
create table _given_analyses (
    -- Absolute path.
    source varchar not null,
    -- Counts upwards, so the latest has the highest.
    ordinal integer not null
);

-- The model of chords and local keys is a new one, so a stored result that rests on it is stale.
create temporary table refitted as
select vocabulary = 'chords' or transpose_to = 'local' as is_stale from settings;

update _robustness set state = ''
where (select refitted.is_stale from refitted);

update _tail_fit set state = ''
where (select refitted.is_stale from refitted);

update _frequency_fits set state = ''
where (select refitted.is_stale from refitted);

drop table refitted;

-- Earlier releases kept these rows for files that had moved away, and so passed over one that came back.
delete from _finished_files
where file not in (select _piece_files.file from _piece_files);
