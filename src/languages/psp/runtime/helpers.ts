// What the code of a PSP page calls, under the name HELPERS.

import {
  bindNative,
  type Mapping,
  MISSING,
  mappingEntries,
  type NativeFunction,
  natives,
} from '../../../python/values/index.js';
import type { Namespace } from '../../../render/scope.js';
import { Markup } from '../../../text/markup.js';
import { Method } from '../../cheetah/runtime/methods.js';
import type { CheetahScope } from '../../cheetah/runtime/scope.js';
import { transactionOf } from '../../cheetah/runtime/web/transaction.js';
import { PageWriter, type Writer, writersOf } from '../../cheetah/runtime/web/writing.js';

export const HELPERS = '__psp__';

/** By a render's globals: the page that has included the running file. */
const pages = new WeakMap<object, Namespace>();

const pageOf = ({ globals, self }: CheetahScope): Namespace => pages.get(globals) ?? (self as Namespace);

function lend(page: Namespace, name: string, descriptor: PropertyDescriptor): void {
  if (!(name in page)) Object.defineProperty(page, name, descriptor);
}

/** The data's own value of this name, for a page that is rendered without a request. */
function given(scope: CheetahScope, name: string): unknown {
  const found = scope.find(name);
  return found === MISSING ? null : found;
}

export const helpers = Object.freeze(
  natives({
    /** A file's body starts. Gives `self`: an included file belongs to the page that includes it. */
    'enterBody(scope, writer)'(scope: CheetahScope, writer: Writer) {
      const page = pageOf(scope);
      pages.set(scope.globals, page);
      if (page !== scope.self) {
        const members = Object.getOwnPropertyDescriptors(Object.getPrototypeOf(scope.self));
        for (const [name, descriptor] of Object.entries(members)) lend(page, name, descriptor);
      }
      writersOf(scope).push(writer);
      return page;
    },

    /** A method starts. It writes where its caller does, unless that is not PSP. */
    'enterMethod(scope, writer)'(scope: CheetahScope, writer: Writer) {
      const writers = writersOf(scope);
      writers.push(writers.at(-1) ?? writer);
      return pageOf(scope);
    },

    'suspend(scope)': (scope: CheetahScope) => void writersOf(scope).push(null),
    'leave(scope)': (scope: CheetahScope) => void writersOf(scope).pop(),

    /** What a method without `return` gives to a caller that is not PSP. */
    'written(text)': (text: string) => (text === '' ? null : new Markup(text)),

    /** The page's method of this name, if it is template text that can be written in place. */
    'textMethod(scope, name)'(scope: CheetahScope, name: string) {
      const member = pageOf(scope)[name];
      return Method.of(member)?.description.result === 'text' ? member : null;
    },

    /** Shows a file's variables to those that it includes, or that include it. */
    'share(scope, always, *namespaces)'(scope: CheetahScope, always: boolean, namespaces: Mapping[]) {
      if (!always && pageOf(scope) === scope.self) return;
      for (const [name, value] of namespaces.flatMap(mappingEntries)) {
        if (name !== 'self' && name !== HELPERS) scope.globals[name as string] = value;
      }
    },

    'res(scope)': (scope: CheetahScope) => transactionOf(pageOf(scope))?.response() ?? new PageWriter(pageOf(scope)),
    'req(scope)': (scope: CheetahScope) => transactionOf(pageOf(scope))?.request() ?? given(scope, 'req'),
    'trans(scope)': (scope: CheetahScope) => transactionOf(pageOf(scope)) ?? given(scope, 'trans'),

    /** Lets `self.write` work without a servlet application. */
    'lendWriting(page)'(page: Namespace) {
      const writer = new PageWriter(page);
      for (const name of ['write', 'writeln'] as const) {
        lend(page, name, { value: bindNative(writer[name] as NativeFunction, writer), configurable: true });
      }
    },
  }),
);
