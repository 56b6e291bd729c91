-- Of the places on the line of fifths that sound like `place`, which lie 12 apart, the one nearest to `center`.
create macro _nearest_spelling(place, center) as place + 12 * floor((center - place) / 12 + 0.5)
