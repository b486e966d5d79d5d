// An edit distance by diagonals, cut short: a diff shows only its first changes, so the rest is never worked out.
// Libraries of diffs give all or nothing, and a host could not load one while a test has mocked the disk.

const MAX_EDITS = 120;

/** A stretch that differs: `added` items of the actual list stand in place of `removed` expected ones. */
export interface Stretch {
  actualAt: number;
  expectedAt: number;
  added: number;
  removed: number;
}

interface Path {
  actualAt: number;
  expectedAt: number;
  /** The last edit, which the path has followed with equal items only. */
  edit?: Stretch;
  before?: Path;
}

function stretchesOf(end: Path): Stretch[] {
  const stretches: Stretch[] = [];
  for (let path: Path | undefined = end; path?.edit; path = path.before) {
    const { edit } = path;
    const [next] = stretches;
    const isJoined =
      next?.actualAt === edit.actualAt + edit.added && next.expectedAt === edit.expectedAt + edit.removed;
    if (isJoined)
      stretches[0] = { ...edit, added: edit.added + next.added, removed: edit.removed + next.removed };
    else stretches.unshift(edit);
  }
  return stretches;
}

/**
 * Finds the first stretches in which two lists of these lengths differ. All before `start` is known to be equal.
 * An item may be replaced in one edit, so a changed item keeps its partner.
 */
export function align(
  [actualLength, expectedLength]: [number, number],
  isEqual: (actualAt: number, expectedAt: number) => boolean,
  start = 0,
): { stretches: Stretch[]; isWhole: boolean } {
  // Among many like items, every shift would slide through the whole list.
  let steps = 2 * (actualLength + expectedLength) + MAX_EDITS ** 2;
  const slide = (path: Path): Path => {
    while (
      path.actualAt < actualLength &&
      path.expectedAt < expectedLength &&
      isEqual(path.actualAt, path.expectedAt)
    ) {
      steps--;
      path.actualAt++;
      path.expectedAt++;
    }
    return path;
  };
  const step = (before: Path | undefined, added: number, removed: number): Path[] => {
    if (!before) return [];
    const { actualAt, expectedAt } = before;
    if (actualAt + added > actualLength || expectedAt + removed > expectedLength) return [];
    const edit = { actualAt, expectedAt, added, removed };
    return [{ actualAt: actualAt + added, expectedAt: expectedAt + removed, edit, before }];
  };
  const reach = (path: Path): number => path.actualAt + path.expectedAt;
  const furthest = (paths: Path[]): Path => paths.reduce((a, b) => (reach(b) > reach(a) ? b : a));

  // The best path for each shift between the two lists.
  let paths = new Map([[0, slide({ actualAt: start, expectedAt: start })]]);
  for (let edits = 1; ; edits++) {
    const best = furthest([...paths.values()]);
    const isWhole = reach(best) === actualLength + expectedLength;
    if (isWhole || edits > MAX_EDITS || steps < 0) return { stretches: stretchesOf(best), isWhole };
    const next = new Map<number, Path>();
    for (let shift = -edits; shift <= edits; shift++) {
      const ways = [
        ...step(paths.get(shift), 1, 1),
        ...step(paths.get(shift - 1), 1, 0),
        ...step(paths.get(shift + 1), 0, 1),
      ];
      if (ways.length > 0) next.set(shift, slide(furthest(ways)));
    }
    paths = next;
  }
}
