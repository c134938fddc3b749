// A write that the database or a scope rejected, and its message for the user.
import type { Violation } from '../../database/catalog/types.js';
import type { Resource } from '../model/resource.js';
import type { AdminContext } from '../options.js';
import { createTranslate } from '../text.js';

/** `scope`: the row would be outside the user's scope. `referenced`: other rows refer to the row or to its old key. */
export type Rejection = Omit<Violation, 'kind'> & { readonly kind: Violation['kind'] | 'scope' | 'referenced' };

export class WriteError extends Error {
  readonly resource: Resource;
  readonly rejection: Rejection;

  constructor(resource: Resource, rejection: Rejection) {
    super(`A write to ${resource.name} was rejected: ${rejection.kind} (${rejection.columns.join(', ')})`);
    this.resource = resource;
    this.rejection = rejection;
  }

  /** Returns the message to show at the first of `rejection.columns`, or for the whole record if there is none. */
  describe(ctx: AdminContext): string {
    const { kind, columns, detail } = this.rejection;
    const translate = createTranslate(ctx, 'admin');
    const fields = columns.map((name) => this.resource.getColumnLabel(name)).join(', ');
    if (kind === 'unique' && columns.length > 1) return translate('uniqueTogether', { fields });
    if (kind === 'exclusion' && fields) return translate('overlap', { fields });
    if (kind === 'check' || kind === 'value' || kind === 'exclusion')
      return detail ? translate('ruleWithDetail', { detail }) : translate('rule');
    return translate(kind);
  }
}
