// With one state for all tabs, `edit?id=2` in one tab replaces the record that `edit?id=1` shows in another. So the
// session notes which query last changed it on each page, and a form that was drawn for another is refused.

import { UserError } from '../../../errors/classes.js';
import { createMessage } from '../../../i18n/create-message.js';
import { nodeCrypto } from '../../../session/random.js';
import type { FormOrigin, FormSubject } from '../../binding/form-record.js';
import type { SessionState } from './session-state.js';

const KEPT = 20;
const NO_QUERY = ['', ''] as const;

const digest = (text: string): string => nodeCrypto().createHash('sha256').update(text).digest('base64url').slice(0, 8);

/** Paging and tree commands, whose names have a comma, show more of the same thing. */
function digestsOf(query: string): readonly [names: string, values: string] {
  const pairs = query === '' ? [] : [...new URLSearchParams(query)].filter(([name]) => !name.includes(',')).sort();
  return pairs.length === 0 ? NO_QUERY : [digest(pairs.map(([name]) => name).join()), digest(JSON.stringify(pairs))];
}

/** Where the address names the page, any other query is another subject. Elsewhere a query may be a mere command. */
const keyOf = (state: SessionState, page: unknown, names: string): string => `${page}?${state.keepsPages ? names : ''}`;

/** One request's subject. */
export class Subject {
  readonly #state: SessionState;
  readonly #digests: readonly [names: string, values: string];
  /** Whether this request's address chose the subject, and not the form that it submits. */
  readonly #isChosen: boolean;
  /** How many links had changed the state when the request began. */
  readonly #changes: number;

  /** Throws if the submitted form was drawn for a subject that has been replaced since. */
  constructor(state: SessionState, query: string, form: FormOrigin | undefined) {
    const own = digestsOf(query);
    const [names, values, changes] = form?.subject ?? [...own, Number.POSITIVE_INFINITY];
    this.#state = state;
    this.#digests = [names, values];
    this.#isChosen = !form || (values !== '' && values === own[1]);
    this.#changes = state.subjects.at(-1)?.[2] ?? 0;
    const key = keyOf(state, form?.page, names);
    const shown = state.subjects.find(([other]) => other === key);
    if (this.#isChosen || !shown || shown[1] === values || shown[2] <= changes) return;
    throw new UserError('session-conflict', createMessage('error.recordChanged'), { status: 409 });
  }

  /** For the record of a form. */
  get tie(): FormSubject {
    return [...this.#digests, this.#changes];
  }

  /** Call it when the request has changed the state. Tells whether that changes it further. */
  noteChange(): boolean {
    const state = this.#state;
    const [names, values] = this.#digests;
    const key = keyOf(state, state.currentPage, names);
    const others = state.subjects.filter(([other]) => other !== key);
    // Most pages never see a query.
    if (!this.#isChosen || (values === '' && (state.keepsPages || others.length === state.subjects.length)))
      return false;
    state.subjects = [...others.slice(1 - KEPT), [key, values, this.#changes + 1]];
    return true;
  }
}
