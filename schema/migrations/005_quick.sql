-- Every public view again, over the caches alone.
create schema if not exists quick;

drop table _chord_types;

-- Private: the qualities of chords, and the other sets of notes that codeword_names recognises.
create table _qualities (
    -- Null if it only names codewords. The model's outputs are the first 15, in this order.
    quality_id integer,
    -- What follows the root in a chord's name.
    name varchar not null,
    -- The chord on C, in the order of its inversions.
    tones varchar not null,
    -- Of its numeral: upper, lower, or scale (that of the triad on its root in C major). Null if it has a degree.
    numeral_case varchar,
    -- What its bare numeral has after the degree, or in place of it.
    sign varchar,
    -- The same for its full numeral, in each inversion, separated by |. The first serves for any that is not listed.
    figures varchar,
    -- What follows the root in a chord symbol.
    symbol varchar,
    -- For a chord with a name of its own, such as Ger6: the degree of major that is its root.
    degree varchar,
    -- The inversion that this name means.
    usual_inversion integer,
    -- Whether codeword_names uses it.
    names_codewords boolean not null
);

-- Private: the spellings, from Fbb to B##.
create table _note_names (
    -- The place on the line of fifths, on which F is -1, C is 0 and F# is 6.
    fifths integer not null,
    -- Such as F#.
    note_name varchar not null,
    -- From 0 (C) to 11 (B).
    pitch_class integer not null,
    -- The major key on it: the pitch class, plus a multiple of 24 unless this is the usual spelling of that key.
    major_key_id integer not null,
    -- The minor key: the same, plus 12.
    minor_key_id integer not null
);

-- Private: the twelve degrees of each mode.
create table _degrees (
    -- Either major or minor.
    mode varchar not null,
    -- Semitones above the tonic.
    degree integer not null,
    -- Its numeral, in capitals.
    name varchar not null,
    -- Its place on the line of fifths, from the tonic, as the root of a chord.
    fifths integer not null,
    -- The same as a single note: C major has a chord of Db, but the note C#.
    note_fifths integer not null,
    -- The key's own triad on it, if that is major or minor and so can be a key.
    triad varchar
);

comment on column _labels.key_id is 'As in _note_names.';

-- Suspensions and added tones, in the DCML's notation.
alter table _labels add column changes varchar default '';
-- The degree of the pedal point under it.
alter table _labels add column pedal varchar default '';
-- Its marks for the start or end of a phrase.
alter table _labels add column phrase varchar default '';

-- All that the file says of who made it.
alter table _analyses add column credit varchar default '';
-- The home key, as in _note_names, where the file states one; otherwise -1.
alter table _analyses add column key_id integer default -1;

-- The location of the piece that it last belonged to, by which it follows an edit of the score.
alter table _analysis_files add column owner varchar;

update _analysis_files set owner = (
    select min(pieces.location) from pieces
    where concat(pieces.content_hash, '#', pieces.movement) = _analysis_files.score
);

-- Whether the last ingest that named it ran to its end.
alter table _given_analyses add column finished boolean default true;

comment on column pieces.title_from is 'Where the title is not the name of the file: metadata or folder.';

-- The models have new weights, and another analyst may come first. A result that rests on either is stale.
create temporary table reordered as
select (chords_from = 'labels' and use_header_keys) or vocabulary = 'chords' or transpose_to = 'local' as is_stale
from settings;

update _robustness set state = ''
where (select reordered.is_stale from reordered);

update _tail_fit set state = ''
where (select reordered.is_stale from reordered);

update _frequency_fits set state = ''
where (select reordered.is_stale from reordered);

drop table reordered;

comment on column settings.use_header_keys is
'Take the key of the analyst in use, or else one that a score states with tonic and mode. The metadata still wins.';

-- Private: the notes of scores again, with how they are written. `notes` may be a view of Parquet, and cannot grow.
create table _written_notes (
    -- The piece.
    piece_id integer not null,
    -- As in notes.
    track integer not null,
    -- As in notes.
    channel smallint not null,
    -- As in notes.
    pitch smallint not null,
    -- As in notes.
    velocity smallint not null,
    -- As in notes.
    start_tick bigint not null,
    -- As in notes.
    duration_ticks bigint not null,
    -- From 1, down the whole score.
    staff integer,
    -- As the file numbers it.
    voice integer,
    -- Its spelling as it sounds, on the line of fifths. One that does not give its pitch, such as 99, stands for none.
    fifths integer
);

comment on column pieces.format is
'One of midi, musicxml, musescore, mei, kern, abc and table; null for an archive or folder that could not be read.';

drop table _network_weights;

-- Private: the models of chords, keys and cadences. The package's NOTICE credits the labels that they were fitted to.
create table _network_weights (
    -- One of chords, keys and cadences.
    model varchar not null,
    -- One of root, hidden, context and output.
    layer varchar not null,
    -- Its place in the layer, from 1.
    unit integer not null,
    -- What is weighed: a set or trait by its name in the SQL, the layer before, or bias.
    input varchar not null,
    -- Twelve for a set, and one for a trait.
    weights double[] not null
);
