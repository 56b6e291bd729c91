"""Files that give every view rows, with texts that a collation would merge or sort differently."""

import chorales
import smf
from scores import kern

_SCORE = kern(
    "**kern", "*M2/4", "=1", "2C 2e 2g", "=2", "2F 2d 2a", "=3", "4G 4e 4cc", "4G 4d 4b", "=4", "2C 2e 2g", "*-"
)
_GENRES = {"a.mid": "Mass", "B.mid": "mass", "Ä.mid": "máss", "z.mid": "Motet"}

FILES = {
    "Anna Öberg/a.mid": chorales.midi(chorales.MAJOR, 0),
    # The same bytes, and the same music a tone higher: the first by path is kept.
    "Anna Öberg/B.mid": chorales.midi(chorales.MAJOR, 0),
    "Anna Öberg/Ä.mid": chorales.midi(chorales.MINOR, 1),
    "Anna Öberg/z.mid": chorales.midi(chorales.MINOR, 3),
    "Other/one.mid": chorales.midi(chorales.MINOR + chorales.MAJOR, 5),
    "Other/two.mid": smf.of_codewords(smf.CADENCE * 3, meters=[(0, 3, 4), (1440, 6, 8)]),
    "Other/score.krn": _SCORE,
    "Other/score.txt": "Analyst: Zeta\nm1 C: I\nm2 ii6\nm3 I64 b2 V\nm4 I\n",
    "Other/score.rntxt": "Analyst: alpha\nm1 C: I\nm2 II6\nm3 v64 b2 V\nm4 i\n",
    "metadata.csv": "path,composer,title,genre,year\n"
    + "".join(f"Anna Öberg/{name},,Air,{genre},{1700 + n}\n" for n, (name, genre) in enumerate(_GENRES.items()))
    + "Other/one.mid,Zed Unknown,étude,mass,1750\nOther/two.mid,Zed Unknown,Etude,MASS,1760\n",
}
