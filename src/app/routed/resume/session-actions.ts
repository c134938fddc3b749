// Signing in and out must work from a stale form. They are recognised by name only: an action that is seen to end a
// session may also delete an account.
import { randomId } from '../../../session/random.js';
import type { FormRecord } from '../../binding/form-record.js';
import { isSignOutName } from '../live/protocol.js';
import type { PageRequest } from '../page-request.js';
import { getSubmittedActions } from '../submitted-action.js';

type Direction = 'in' | 'out';

function parseDirection(name: string): Direction | undefined {
  if (/^(?:signin|login|logon)$/i.test(name.replace(/[-_ ]/g, ''))) return 'in';
  return isSignOutName(name) ? 'out' : undefined;
}

/** Without these headers, another site could post a form of its own session and so sign the user in to that account. */
const isKnownSameOrigin = ({ cycle: { request } }: PageRequest): boolean =>
  (request.getHeader('sec-fetch-site') ?? request.getHeader('origin')) !== undefined;

/** If the stale form signs in or out, makes it a new submission of the current session. Returns whether it did. */
export function adoptSessionAction(run: PageRequest, record: FormRecord): boolean {
  const { cycle, page, session } = run;
  const action = getSubmittedActions(cycle.request, record.buttons ?? []).find(({ name }) =>
    Object.hasOwn(page.definition.actions ?? {}, name),
  );
  const pathDirection = parseDirection(/([^/.]*)(?:\.\w+)?\/?$/.exec(page.pattern)?.[1] ?? '');
  const direction = (action?.argument === '' && parseDirection(action.name)) || pathDirection;
  if (!direction || !isKnownSameOrigin(run)) return false;
  session.retriedSubmissionId = randomId();
  run.sessionAction = direction;
  if (direction === 'in' && !record.origin.userId) return true;
  // The state may be another user's, and the fields of an ordinary page are paths into that state.
  const hasState = Boolean(record.state || record.origin.stateDigest);
  cycle.record = {
    buttons: record.buttons,
    origin: { ...record.origin, stateDigest: undefined, branchId: undefined },
    manifest: hasState && !pathDirection && direction === 'out' ? { fields: [], types: '' } : record.manifest,
  };
  return true;
}

/**
 * A sign-in action expects an anonymous session. Returns `action` so wrapped that it does not see the values of the
 * user who is signed in, and that another user does not inherit them. An authenticator handles this case itself.
 */
export function isolateSignIn({ ctx, session }: PageRequest, action: () => unknown): () => unknown {
  const { namespace, userId } = session;
  if (!userId || ctx.user) return action;
  return async () => {
    const values = { ...namespace };
    for (const name of Object.keys(values)) delete namespace[name];
    try {
      return await action();
    } finally {
      const isSameUser = (session.userId || userId) === userId;
      if (isSameUser && !session.isRemoved) Object.assign(namespace, values, { ...namespace });
    }
  };
}
