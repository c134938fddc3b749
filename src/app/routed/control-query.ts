import { UserError } from '../../errors/classes.js';
import { createMessage } from '../../i18n/create-message.js';
import type { PageRequest } from './page-request.js';
import { QUERY_FIELD } from './query-field.js';

/** Responds with the JSON that a plugin returns for the queried control, which the posted form must have rendered. */
export async function respondToQuery(run: PageRequest): Promise<void> {
  const { ctx, cycle, record, environment } = run;
  const name = String(cycle.request.fieldValue(QUERY_FIELD));
  const isRendered = record?.manifest.fields.some((field) => field.slice(1) === name);
  for (const plugin of isRendered ? environment.plugins : []) {
    const result = await plugin.queryControl?.(name, ctx);
    if (result) return run.acceptResponse(Response.json(result));
  }
  throw new UserError('bad-request', createMessage('error.unknownForm'));
}
