"""What the page can look up: rows of the views, with the SQL that gave them."""

import base64
import gzip
import json
from typing import Any

from chromadb_music.corpus.database import scalar
from chromadb_music.report.tables import Source

# A page holds at most this many pieces, and the music of those that fill this many frames.
MOST_PIECES = 30_000
MOST_FRAMES = 4_000_000
_MOST_GROUPS = 300

_YEAR = "floor(year / 50)::int * 50"
QUERIES = {
    "composers": """select composer, birth, death, stats.pieces, stats.tokens, stats.types, entropy, filling,
    rich.richness, low, high, published_richness, off_grid, repeats, doubtful_scores, affected_share
from composer_stats as stats
join composer_richness as rich using (composer)
join richness_intervals using (composer)
join composer_cautions using (composer)
order by rich.richness desc nulls last, composer""",
    "typical": """select composer, codeword, tokens, z_score
from typical_codewords where codeword > 0
qualify row_number() over (partition by composer order by rank) <= 5 order by composer, rank""",
    "nearest": """select composer, other_composer, distance
from nearest_composers order by composer, rank""",
    # The most telling first: each composer's richest and poorest in turn.
    "pieces": f"""select piece_id, stats.composer, titles.title, stats.path, rich.year,
    key_name, stats.tokens, stats.types, richness, off_grid, duplicate_of,
    if(format <> 'midi', read_detail, null) as doubts
from piece_stats as stats
join pieces using (piece_id)
join piece_titles as titles using (piece_id)
join piece_richness as rich using (piece_id)
left join piece_quality using (piece_id)
left join duplicate_pieces using (piece_id)
order by row_number() over (partition by stats.composer order by abs(richness) desc, stats.path), stats.composer
limit {MOST_PIECES}""",
    "codewords": """select codeword, note_names, chord_name, tokens, rank, share
from codeword_names left join codeword_counts using (codeword) order by codeword""",
    "eras": f"""select codeword, {_YEAR} as half_century,
    sum(counts.tokens) / sum(sum(counts.tokens)) over (partition by {_YEAR}) as share
from piece_codeword_counts as counts
join piece_stats using (piece_id)
where year is not null
group by codeword, half_century order by codeword, half_century""",
    "users": """select codeword, composer, tokens, share from composer_codeword_counts
qualify row_number() over (partition by codeword order by tokens desc, composer) <= 6
order by codeword, tokens desc, composer""",
    "groups": f"""select tag, value, pieces, composers, tokens, types, rarefied_types, entropy, published_richness
from group_stats
qualify row_number() over (partition by tag order by tokens desc, value) <= {_MOST_GROUPS}
order by tag, published_richness desc, value""",
    "means": f"""select tag, value, measure, unit, mean, mean - reach as low, mean + reach as high
from _group_points
qualify row_number() over (partition by tag, measure order by len(amounts) desc, value) <= {_MOST_GROUPS}
order by tag, value, measure""",
}
CONTENT_QUERIES = {
    "rarest": """select piece_id, unnest(min_by(codeword, corpus.tokens * 4096 + codeword, 3)) as codeword
from piece_codeword_counts
join codeword_counts as corpus using (codeword)
where codeword > 0 group by piece_id order by piece_id""",
    "places": """with keenest as (
    select codeword, unnest(max_by(piece_id, (tokens, -piece_id), 5)) as piece_id
    from piece_codeword_counts group by codeword
), firsts as (
    select codeword, piece_id, count(*) as times, min(frame) as frame
    from tokens join keenest using (piece_id, codeword) group by codeword, piece_id
)
select codeword, piece_id, frame, bar, beat, times
from firsts join frame_positions using (piece_id, frame)
order by codeword, times desc, piece_id""",
}


def dataset(source: Source, sql: str) -> dict[str, Any]:
    """By column, which packs far better than by row."""
    # DuckDB writes the JSON, and eight decimal places are more than the page shows.
    with source.snapshot.connected(sql) as connection:
        connection.execute(f"create temp table dataset as {sql}")
        cells = {
            column: f'round("{column}", 8)' if kind == "DOUBLE" else f'"{column}"'
            for column, kind, *_ in connection.execute("describe dataset").fetchall()
        }
        lists = ", ".join(f"'{column}': coalesce(list({cell} order by rowid), [])" for column, cell in cells.items())
        return {"sql": sql, "columns": json.loads(scalar(connection, f"select to_json({{{lists}}}) from dataset"))}


def packed(data: bytes, level: int = 4) -> str:
    return base64.b64encode(gzip.compress(data, level, mtime=0)).decode()
