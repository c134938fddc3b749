import { isDeepEqual } from '../../calendar/deep-equal.js';
import { ApplicationError } from '../../errors/classes.js';
import { isThenable } from '../../python/values/index.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { Merge } from '../binding/merge.js';
import type { Form } from '../model/element-types.js';
import { badArgument } from '../model/errors.js';
import { formatMessage } from '../model/messages.js';
import { getChanges } from './changes.js';
import { Rebase } from './rebase.js';
import { reportConflicts } from './resolve-conflicts.js';

const MAX_READ_COUNT = 20;

/** Implements `SchemaForm.saveChanges`. `parseRecord` converts a result of `read` as `load` would. */
export async function saveChanges(
  form: Form & { validated(): Promise<unknown> },
  read: () => MaybePromise<unknown>,
  write: (changes: never) => unknown,
  parseRecord: (record: unknown) => unknown,
): Promise<boolean> {
  if (typeof read !== 'function' || typeof write !== 'function')
    throw badArgument(
      `saveChanges: expected the functions read and write, received ${typeof read} and ${typeof write}`,
    );
  const rebaseForm = (record: unknown): Rebase => new Rebase(form, { isOutput: false }).run(record);
  for (let readCount = 0; readCount < MAX_READ_COUNT; readCount++) {
    const value = await form.validated();
    if (value === undefined) return false;
    // With a synchronous database nothing is awaited from here to the write, so no other request can come between.
    const result = read();
    const current = isThenable(result) ? await result : result;
    if (current == null) {
      form.addError(formatMessage(form.formLanguage, 'recordDeleted'));
      return false;
    }
    const record = parseRecord(current);
    if (rebaseForm(record).hasPulled || reportConflicts(form)) continue;
    const merge = new Merge(form, true);
    merge.plan(record);
    const isWritten = (await write({ ...getChanges(form, record, value), current } as never)) !== false;
    if (isWritten) {
      merge.settle();
      form.reportSaved?.();
    }
    const latest = await read();
    // The database may have assigned keys, or normalised values.
    if (isWritten && latest != null) rebaseForm(parseRecord(latest));
    if (isWritten || isDeepEqual(latest, current)) return isWritten;
  }
  throw new ApplicationError(
    'misuse',
    `saveChanges: the record was different at each of ${MAX_READ_COUNT} reads; lock it, and make "read" return only stored values`,
  );
}
