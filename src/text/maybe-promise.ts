/** A result that is a promise only when the work had to wait. */
export type MaybePromise<Value = void> = Value | Promise<Value>;

export const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';

/** Calls `onResult` or `onError` with the outcome of `work`: at once, unless that is a promise. */
export function settle<Value, Result>(
  work: () => Value,
  onResult: (value: Awaited<Value>) => Result,
  onError: (error: unknown) => Result,
): Result | Promise<Awaited<Result>> {
  let value: Value;
  try {
    value = work();
  } catch (error) {
    return onError(error);
  }
  if (!isPromise(value)) return onResult(value as Awaited<Value>);
  return Promise.resolve(value).then(onResult, onError) as Promise<Awaited<Result>>;
}
