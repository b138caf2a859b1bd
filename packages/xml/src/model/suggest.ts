/** Edits needed to turn `a` into `b`, where swapping two neighbours is one. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const costs = [row];
    for (let column = 1; column <= b.length; column++) {
      const swapped = row > 1 && column > 1 && a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      costs[column] = Math.min(
        (above[column] as number) + 1,
        (costs[column - 1] as number) + 1,
        (above[column - 1] as number) + (a[row - 1] === b[column - 1] ? 0 : 1),
        swapped ? (twoAbove[column - 2] as number) + 1 : Number.POSITIVE_INFINITY,
      );
    }
    [twoAbove, above] = [above, costs];
  }
  return above[b.length] as number;
}

const LONGEST_COMPARED = 200;

/** The end of a message about an unknown name: ` Did you mean "…"?`, or nothing when no candidate is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  if (name.length > LONGEST_COMPARED) return '';
  // A shared prefix would make any two names look alike.
  let least = Math.max(1, Math.ceil((name.length - name.indexOf(':') - 1) / 3)) + 1;
  let nearest: string | undefined;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= least) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [least, nearest] = [distance, candidate];
  }
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`;
}
