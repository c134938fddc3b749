const MAX_ENTRY_COUNT = 2000;
const MAX_TEXT_LENGTH = 200;

/** Caches the results of `compute` for short texts, such as names and messages. A lookup is several times faster than in a `BoundedCache`. */
export function memoizeText<Result extends {}>(compute: (text: string) => Result): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    let result = results.get(text);
    if (result !== undefined) return result;
    if (text.length > MAX_TEXT_LENGTH) return compute(text);
    // A slice would keep the whole of its source in memory.
    const copy = structuredClone(text);
    result = compute(copy);
    if (results.size >= MAX_ENTRY_COUNT) results.clear();
    results.set(copy, result);
    return result;
  };
}
