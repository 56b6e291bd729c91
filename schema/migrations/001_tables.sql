-- Marks the file as a chromadb database; one row.
create table chromadb_format (
    -- Number of the last migration applied.
    format_version integer not null,
    -- Release that last installed the views.
    written_by varchar not null,
    -- Checksum of the installed views and reference data.
    checksum varchar not null,
    -- True if the notes and caches are Parquet files that `chromadb spark` wrote.
    over_parquet boolean not null
);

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
    rarefaction_tokens bigint not null default 1000 check (rarefaction_tokens >= 1)
);

insert into settings default values;

-- The expression is true of every row, so a second row, which would double every sum, is refused.
create unique index settings_has_one_row on settings ((rarefaction_tokens >= 1));

-- A file, archive member or tune, readable or not.
create table pieces (
    -- Identifies the piece. A changed or moved file gets a new number.
    piece_id integer not null,
    -- Path relative to the folder or archive given to ingest, with /.
    path varchar not null,
    -- Title from the metadata file, or else the file name without its extension.
    title varchar not null,
    -- The composer's name, as in the composers table.
    composer varchar not null,
    -- The folder name, file name, option or metadata cell that the composer's name came from.
    named_as varchar not null,
    -- Year of composition, from the metadata file.
    year integer,
    -- Tonic of the key in the metadata file, with C as 0.
    given_tonic integer check (given_tonic between 0 and 11),
    -- Mode of the key in the metadata file.
    given_mode varchar check (given_mode in ('major', 'minor')),
    -- Absolute path that was given to ingest.
    root varchar not null,
    -- Absolute path of the piece; an archive counts as a folder.
    location varchar not null,
    -- SHA-256 of the bytes in hexadecimal; null if they could not be read.
    content_hash varchar,
    -- One of midi, musicxml, kern and abc; null for an archive or folder that could not be read.
    format varchar,
    -- Ticks to a quarter note.
    ppq integer,
    -- Whether the piece has a valid time signature.
    has_time_signature boolean not null,
    -- Notes outside the percussion channel.
    pitched_notes integer not null,
    -- Notes on the percussion channel.
    percussion_notes integer not null,
    -- Tick of the last release.
    length_ticks bigint not null,
    -- Summed length of all notes.
    held_ticks bigint not null,
    -- Note-ons dropped because nothing closed them.
    unclosed_notes integer not null,
    -- Note-offs ignored because nothing was sounding.
    stray_note_offs integer not null,
    -- Notes dropped for a pitch over 127.
    out_of_range_notes integer not null,
    -- Either unreadable or over_limit if the file was refused; otherwise null.
    refusal varchar check (refusal in ('unreadable', 'over_limit')),
    -- Why the file was refused, or what was repaired.
    read_detail varchar
);

-- A valid time signature.
create table time_signatures (
    -- The piece.
    piece_id integer not null,
    -- Place in the file, counted from 0. Of several at one tick, the last wins.
    ordinal integer not null,
    -- Tick from which it holds.
    tick bigint not null,
    -- Beats to a bar.
    numerator integer not null,
    -- The note value of a beat: 4 is a quarter note.
    denominator integer not null
);

-- A composer who has at least one file. Each ingest writes it anew.
create table composers (
    -- The composer's name.
    composer varchar not null,
    -- Year of birth.
    birth integer,
    -- Year of death.
    death integer,
    -- Origin of the dates: paper, model (model-labelled) or user; null if there are none.
    dates_from varchar,
    -- The same person's name in the built-in data, which differs if a --composers file renames them.
    built_in_name varchar
);

-- An installed view.
create table view_catalog (
    -- The schema that pins its meaning, such as v1.
    version varchar not null,
    -- Name of the view.
    name varchar not null,
    -- The stage of the method that it belongs to.
    stage varchar not null,
    -- SHA-256 of its SQL file.
    checksum varchar not null,
    -- The tables, views and private steps that it reads.
    depends_on varchar[] not null
);

-- Private: what each view and step reads, kept so that only an install has to parse the SQL.
create table _dependencies (
    -- The view or step.
    name varchar not null,
    -- The tables, views and steps that it reads.
    depends_on varchar[] not null
);

-- Private: each path given to ingest.
create table _roots (
    -- The absolute path.
    root varchar not null,
    -- Its last part as it was given, before links were followed.
    name varchar not null,
    -- The --composer option given with it.
    composer varchar,
    -- False while an ingest of it is under way or was interrupted.
    finished boolean not null
);

-- Private: the file on disk that each piece came from.
create table _piece_files (
    -- The piece.
    piece_id integer not null,
    -- Absolute path of the file, or of the outermost archive.
    file varchar not null,
    -- Its size and times when the piece was last seen in it; null if the piece is to be read again.
    stamp varchar,
    -- True until ingest has checked whether the piece is a stored one that moved.
    is_new boolean not null
);

-- Private: files on disk that were read to their end and need not be opened while they stay the same.
create table _finished_files (
    -- Absolute path.
    file varchar not null,
    -- Its size and times when it was read.
    stamp varchar not null
);

-- Private: the rows of --composers files.
create table _given_composers (
    -- Order of the rows; later ones win.
    ordinal integer not null,
    -- Absolute path of the file that gave the row.
    source varchar not null,
    -- The composer's name.
    name varchar not null,
    -- Year of birth.
    birth integer,
    -- Year of death.
    death integer,
    -- Other spellings.
    aliases varchar[] not null
);

-- Private: the rows of --metadata files.
create table _given_metadata (
    -- Order of the rows; later ones win.
    ordinal integer not null,
    -- Absolute path of the file that gave the row.
    source varchar not null,
    -- Line in that file.
    line integer not null,
    -- The piece's path as written there.
    path varchar not null,
    -- Its composer.
    composer varchar,
    -- Its title.
    title varchar,
    -- Its year of composition.
    year integer,
    -- Tonic of its key.
    tonic integer,
    -- Mode of its key.
    mode varchar
);

-- Private: what `chromadb robustness` stored. Read the view robustness, which says whether it is stale.
create table _robustness (
    -- Length of a frame in beats.
    frame_beats double not null,
    -- Threshold in beats.
    threshold double not null,
    -- Composers in the fit.
    n bigint not null,
    -- Heaps exponent.
    alpha double,
    -- Its standard error.
    alpha_se double,
    -- Intercept of the fit.
    log10_k double,
    -- Correlation of the fit.
    rho double,
    -- Scatter about the line.
    sigma_c double,
    -- Correlation of richness with that at the settings of the time.
    richness_correlation double,
    -- Checksum of the corpus and settings of the time.
    state varchar not null
);

-- Private: what `chromadb tail-fit` stored. Read the view tail_fit, which says whether it is stale.
create table _tail_fit (
    -- Composers in the corpus.
    composers bigint not null,
    -- Lower cut-off in tokens.
    cutoff bigint,
    -- Composers at or above it.
    n bigint,
    -- Exponent of the density.
    exponent double,
    -- Its standard error.
    exponent_se double,
    -- Kolmogorov-Smirnov distance.
    ks_distance double,
    -- Monte Carlo p-value.
    p_value double,
    -- Simulated samples for each cut-off.
    simulations bigint not null,
    -- Seed of the simulation.
    seed bigint not null,
    -- Checksum of the corpus and settings of the time.
    state varchar not null
);

-- Published weights of the twelve scale degrees, for key finding.
create table key_profiles (
    -- The profile's name, as in settings.key_profile.
    profile varchar not null,
    -- Either major or minor.
    mode varchar not null,
    -- Semitones above the tonic.
    degree integer not null,
    -- How well the degree fits the key.
    weight double not null
);

-- Private: the chords that codeword_names recognises.
create table _chord_types (
    -- The chord on C, as twelve bits from C to B.
    bits varchar not null,
    -- Its name after the root.
    quality varchar not null,
    -- Case of its Roman numeral: upper, lower, or scale (that of the triad on its root in C major).
    numeral_case varchar not null,
    -- What follows the numeral.
    figure varchar
);

-- The 76 composers of Serra-Peralta, Serrà and Corral (2021), with the values that its tables print.
create table published_composers (
    -- The composer's name.
    composer varchar not null,
    -- The short name that the paper's own code uses.
    folder varchar not null,
    -- Year of birth.
    birth integer not null,
    -- Year of death.
    death integer not null,
    -- Pieces in the paper's corpus.
    pieces bigint,
    -- Length L.
    tokens bigint,
    -- Vocabulary size V.
    types bigint,
    -- Relative richness.
    richness double,
    -- Entropy in bits.
    entropy double,
    -- Mean pitch classes in a token.
    filling double
);

-- The three Heaps fits of Serra-Peralta, Serrà and Corral (2021), as printed.
create table published_fits (
    -- One of composers, composers_untransposed and pieces.
    level varchar not null,
    -- Points in the fit.
    n bigint not null,
    -- Heaps exponent.
    alpha double not null,
    -- Its standard error.
    alpha_se double not null,
    -- Intercept.
    log10_k double not null,
    -- Correlation of log V with log L.
    rho double not null,
    -- Scatter about the line.
    sigma_c double not null
);

-- The trends over time of Serra-Peralta, Serrà and Corral (2021), as printed.
create table published_trends (
    -- Either richness or entropy.
    metric varchar not null,
    -- Change in a century.
    slope_per_century double not null,
    -- Its standard error.
    slope_se double,
    -- Correlation with the year.
    rho double not null
);

-- The ten commonest codewords of Serra-Peralta, Serrà and Corral (2021), as printed.
create table published_codewords (
    -- Place by frequency, from 1.
    rank bigint not null,
    -- The codeword.
    codeword integer not null,
    -- Its tokens in the paper's corpus.
    tokens bigint not null
);

-- Naming the compression spares DuckDB from trying every kind, a sixth of the time that loading takes.
-- The linter cannot parse that clause, nor anything after it, so this table stands last.

-- A note, drums too.
create table notes (  -- noqa: PRS
    -- The piece.
    piece_id integer not null using compression rle,
    -- Track, or part of a score, counted from 0.
    track integer not null using compression rle,
    -- MIDI channel from 0 to 15; 9 is percussion.
    channel smallint not null using compression rle,
    -- MIDI pitch from 0 to 127; 60 is middle C.
    pitch smallint not null using compression bitpacking,
    -- MIDI velocity from 1 to 127.
    velocity smallint not null,
    -- Tick of the onset.
    start_tick bigint not null using compression bitpacking,
    -- Length in ticks. It is stored in place of end_tick because it packs into fewer bits.
    duration_ticks bigint not null using compression bitpacking,
    -- Tick of the release.
    end_tick bigint generated always as (start_tick + duration_ticks) virtual
);
