/** The places of one piece that have a pattern. A test holds them against those of `chromadb find`. */

/** @typedef {import("./store.js").Row} Row */
/** @typedef {import("./store.js").Chord} Chord */
/** The places are in frames. */
/** @typedef {{place: number, lastPlace: number, bar?: string, beat?: number, key: string, found: string, cadence?: Row}} Hit */

/** @type {(sought: Row, kind: Row) => boolean} */
const isSought = (sought, kind) =>
  sought.ways.some((/** @type {Record<string, unknown[]>} */ way) =>
    Object.entries(way).every(([field, values]) => values.includes(kind[field])),
  );

/** Runs of chords that count as one step, by their indices. @type {(chords: Chord[], identities: Map<unknown, string>, ofSymbols: boolean) => number[][]} */
function stepsOf(chords, identities, ofSymbols) {
  /** @type {number[][]} */
  const steps = [];
  for (const [at, { kind, isNewStep }] of chords.entries()) {
    if (!at || (isNewStep && !ofSymbols) || identities.get(kind) !== identities.get(chords[at - 1].kind))
      steps.push([]);
    steps[steps.length - 1].push(at);
  }
  return steps;
}

/** @type {(pattern: import("./patterns.js").Pattern, all: Row) => (chords: Chord[], cadences: Row[], areLabels: boolean) => Hit[]} */
export function finderOf(pattern, all) {
  /** @type {Row[]} */
  const kinds = all.kinds;
  const sought = pattern.steps.flatMap((step) => step.chords);
  const ofSymbols = sought.some((one) => one.is_symbol);
  const namesSixFour = sought.some((one) => one.six_four_basses.length);
  const sixFours = new Set(kinds.filter((kind) => kind.quality_id === all.search.sixFour));
  /** @param {Row} kind */
  const identity = (kind) =>
    ofSymbols
      ? [kind.root, kind.third, kind.fifth, namesSixFour && sixFours.has(kind)]
      : sought.map((one) => one.has_changes && isSought(one, kind));
  const identities = new Map(kinds.map((kind) => [kind, identity(kind).join()]));
  /** @type {Set<unknown>[]} */
  const fitting = pattern.steps.map(
    ({ chords, hasSixFour }) =>
      new Set(
        kinds.filter(
          (kind) => !chords.length || chords.some((one) => isSought(one, kind)) || (hasSixFour && sixFours.has(kind)),
        ),
      ),
  );

  /** @type {(chords: Chord[], step: number[], turn: number) => {opening: number, closing: number, arrival: number} | null} */
  function fit(chords, step, turn) {
    const own = step.filter((at) => fitting[turn].has(chords[at].kind));
    if (!own.length) return null;
    const plain = own.filter((at) => !sixFours.has(chords[at].kind ?? {}));
    const { hasSixFour } = pattern.steps[turn];
    const arrival = hasSixFour ? plain[plain.length - 1] : (plain[0] ?? own[0]);
    if (hasSixFour && !own.some((at) => at < arrival && !plain.includes(at))) return null;
    return { opening: own[0], closing: own[own.length - 1], arrival };
  }

  return (chords, cadences, areLabels) => {
    const ends = cadences.filter((cadence) => pattern.cadences.includes(cadence.kind));
    if (!pattern.steps.length)
      return ends.map((one) => ({
        place: one.place,
        lastPlace: one.place,
        bar: one.bar,
        beat: one.beat,
        key: one.key_name ?? "",
        found: one.kind,
        cadence: one,
      }));
    // The model's chords begin with a frame.
    const arrivals = ends.map(({ place }) =>
      chords.findLastIndex((chord) => chord.kind && chord.place <= (areLabels ? place : Math.ceil(place))),
    );
    const steps = stepsOf(chords, identities, ofSymbols);
    return steps.flatMap((_, start) => {
      const fits = [];
      for (const turn of pattern.steps.keys()) {
        const own = fit(chords, steps[start + turn] ?? [], turn);
        if (!own || (pattern.isDirect && turn && fits[turn - 1].closing + 1 !== own.opening)) return [];
        fits.push(own);
      }
      const [first, last] = [chords[fits[0].opening], fits[fits.length - 1]];
      const reach = steps.slice(start + fits.length - 1, start + fits.length + 1).flat();
      const end = arrivals.findIndex((at) => at >= last.opening && reach.includes(at));
      if (pattern.cadences.length && end < 0) return [];
      const passage = chords.slice(fits[0].opening, (arrivals[end] ?? last.arrival) + 1);
      if (!ofSymbols && passage.some((chord) => chord.key !== first.key)) return [];
      const numerals = passage.map((chord) => chord.kind?.numeral).filter((one, at, all) => one !== all[at - 1]);
      const found = numerals.join(" ") + (end < 0 ? "" : `|${ends[end].kind}`);
      return {
        place: first.place,
        lastPlace: passage[passage.length - 1].place,
        bar: first.bar,
        beat: first.beat,
        key: first.key,
        found,
        cadence: ends[end],
      };
    });
  };
}
