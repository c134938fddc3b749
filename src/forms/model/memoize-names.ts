// The keys and input names of a table's cells are the same in every request. A cached string is flat and has its hash,
// while a new concatenation must be copied and hashed before a Map can find it.

/** A few megabytes. */
const MAX_NAME_COUNT = 30_000;

/** Returns a memoized function that concatenates what `getParts` returns. Of its arguments, `common` has few values and `distinct` many. */
export function memoizeNames<Distinct extends string | number>(
  getParts: (common: string, distinct: Distinct) => readonly (string | number)[],
): (common: string, distinct: Distinct) => string {
  const namesByCommon = new Map<string, Map<Distinct, string>>();
  let nameCount = 0;
  return (common, distinct) => {
    let name = namesByCommon.get(common)?.get(distinct);
    if (name !== undefined) return name;
    if (++nameCount > MAX_NAME_COUNT) {
      namesByCommon.clear();
      nameCount = 1;
    }
    name = getParts(common, distinct).join('');
    namesByCommon.getOrInsertComputed(common, () => new Map()).set(distinct, name);
    return name;
  };
}
