import { getTemporalKind } from '../../calendar/date-values.js';
import { typeName } from '../../python/values/index.js';
import type { Arm, Type } from './type.js';

const LONGEST_LABEL = 70;
const ARMS_SHOWN = 6;
const DEEPEST = 3;

const shortened = (text: string): string => (text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL)}…` : text);

export function describeArm(arm: Arm, depth = 0): string {
  const inner = (type: Type | undefined): string => (type && depth < DEEPEST ? describe(type, depth + 1) : '…');
  switch (arm.kind) {
    case 'none':
      return 'None';
    case 'str':
      return arm.value === undefined ? 'str' : shortened(`'${arm.value}'`);
    case 'list':
    case 'set':
    case 'tuple':
    case 'iterable':
      return `${arm.kind}[${(arm.items ?? [arm.item?.()]).map(inner).join(', ')}]`;
    case 'dict':
      return `dict[${inner(arm.item?.())}, ${inner(arm.entry?.())}]`;
    case 'native':
      return getTemporalKind(arm.sample?.()) ?? typeName(arm.sample?.()).replace(/.*\./, '');
    case 'object':
    case 'function':
      return shortened(arm.members?.label() ?? arm.kind);
    default:
      return arm.kind;
  }
}

/** A type as messages and the editor show it: Python's words for what is built in, and TypeScript's for the rest. */
export function describe({ arms }: Type, depth = 0): string {
  const labels = [...new Set(arms.map((arm) => describeArm(arm, depth)))].sort();
  labels.sort((a, b) => Number(a === 'None') - Number(b === 'None'));
  return (labels.length > ARMS_SHOWN ? [...labels.slice(0, ARMS_SHOWN), '…'] : labels).join(' | ') || 'unknown';
}

export const quoted = (text: string | undefined, otherwise = 'this value'): string =>
  text === undefined ? otherwise : `"${shortened(text)}"`;
