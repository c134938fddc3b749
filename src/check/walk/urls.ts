// `url('/claims/:id', id=claim.id)` in the templates of `createApp`.
import { didYouMean } from '../../errors/suggest.js';
import { quoted } from '../types/describe.js';
import { type Call, functionOf, literalOf, type Member, mayBeNone, STR, type Type } from '../types/type.js';
import type { Surroundings } from './site.js';
import type { Walk } from './walk.js';

const withoutFragment = (pattern: string): string => pattern.replace(/#.*/s, '');
const parametersOf = (pattern: string): string[] =>
  Array.from(pattern.matchAll(/\/[:*](\w+)/g), ([, name]) => name as string);

/** Whether a plain address, such as `/claims/new`, is answered by a pattern. */
function answers(pattern: string, address: string): boolean {
  const [wanted, given] = [pattern.split('/'), address.split('/')];
  const isRest = wanted.at(-1)?.startsWith('*');
  if (isRest ? given.length < wanted.length : given.length !== wanted.length) return false;
  return wanted.every((segment, index) => /^[:*]/.test(segment) || segment === given[index]);
}

/** What is wrong with a pattern that is given to `url`, if anything is. */
export function patternFault(surroundings: Surroundings, written: string): string | undefined {
  const { routes, areRoutesKnown, adminPaths } = surroundings;
  const pattern = withoutFragment(written);
  const isPlain = !/\/[:*]/.test(pattern);
  // A file is served from outside the application's routes.
  if (!areRoutesKnown || routes.has(pattern) || (isPlain && /\.\w+$/.test(pattern))) return undefined;
  if (adminPaths.some((path) => `${pattern}/`.startsWith(`${path}/`))) return undefined;
  if (isPlain && [...routes.keys()].some((each) => answers(each, pattern))) return undefined;
  return `no page or route has the pattern "${pattern}"${didYouMean(pattern, routes.keys())}`;
}

function checkCall(walk: Walk, call: Call): void {
  const [first, values] = call.positional;
  const written = first && literalOf(first.type);
  if (!first && !call.isSpread) call.complain('wrong-arguments', 'url() needs a pattern');
  if (!first || typeof written !== 'string') return;
  const pattern = withoutFragment(written);
  const { routes } = walk.surroundings;
  const memberOf = (name: string): Member => ({
    name,
    type: STR,
    declarations: () => [routes.get(name)?.origin ?? []].flat(),
  });
  const offers = (): Member[] => [...routes.keys()].map(memberOf);
  walk.note(walk.span(first.at, pattern), {
    role: 'pattern',
    name: pattern,
    members: routes.has(pattern) ? [memberOf(pattern)] : [],
    offers,
  });
  const fault = patternFault(walk.surroundings, pattern);
  if (fault) call.complain('unknown-page', fault, first.at);
  for (const name of fault || values || call.isSpread ? [] : parametersOf(pattern)) {
    const given = call.keywords.find((keyword) => keyword.name === name);
    if (!given)
      call.complain(
        'wrong-arguments',
        `the pattern "${pattern}" needs a value for "${name}", as in ${name}=…`,
        first.at,
      );
    else if (mayBeNone(given.type))
      call.complain(
        'may-be-none',
        `${quoted(given.text)} may be None, which the parameter "${name}" cannot be`,
        given.at,
      );
  }
}

export const urlFunction = (walk: Walk): Type =>
  functionOf((call) => {
    checkCall(walk, call);
    return STR;
  });
