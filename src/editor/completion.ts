import { type CompletionItem, CompletionItemKind, type Range } from 'vscode-languageserver';
import { describe } from '../check/types/describe.js';
import { has, isUnknown, type Member } from '../check/types/type.js';
import type { Occurrence, Role } from '../check/walk/walk.js';
import { inAlbatross, inCheetah, type Offer, type Offers } from './markup-completion.js';
import { missingEnd, type OpenCode, repairsOf } from './repair.js';
import type { Template } from './workspace.js';

/** A macro is offered the names of this many of the pages that use it. */
const SITES_ASKED = 12;
const DEEPEST_NESTING = 30;
/** Stands where no name has been begun. */
const FILLER = 'x';

function offerOf(member: Member, role: Role): Offer {
  const { name: label, type } = member;
  if (role === 'button' || role === 'pattern') return { label, kind: CompletionItemKind.Value };
  const isCallable = has(type, 'function') || type.arms.some(({ call }) => call);
  const kind = isCallable
    ? CompletionItemKind.Function
    : role === 'name'
      ? CompletionItemKind.Variable
      : CompletionItemKind.Field;
  const isDescribed = !isUnknown(type) && (!isCallable || member.declarations !== undefined);
  return { label, kind, detail: isDescribed ? describe(type) : undefined };
}

function offersAt({ set, name }: Template, offset: number): Offers | undefined {
  const isHere = ({ start, end, offers }: Occurrence): boolean =>
    start < offset && offset <= end && offers !== undefined;
  const found = set.typed?.occurrencesIn(name, true).filter(isHere).slice(0, SITES_ASKED) ?? [];
  const [first] = found;
  if (!first) return undefined;
  const members = new Map(
    found
      .flatMap((each) => each.offers?.() ?? [])
      .reverse()
      .map((member) => [member.name, member]),
  );
  return {
    start: first.start,
    offers: Array.from(members.values(), (member) => offerOf(member, first.role)).reverse(),
  };
}

function offersInCode(template: Template, text: string, offset: number, code: OpenCode): Offers | undefined {
  const { set, name, file } = template;
  const filler = /\w/.test(text.charAt(offset - 1)) ? '' : FILLER;
  const asItIs = filler === '' ? offersAt(template, offset) : undefined;
  if (asItIs || !set.typed) return asItIs;
  for (let repaired of repairsOf(text, offset, filler, code)) {
    for (let depth = 0; depth < DEEPEST_NESTING; depth++) {
      const outcome = set.supposing(file, repaired, () =>
        set.project.file(name)
          ? offersAt(template, offset + filler.length)
          : missingEnd(set.project.faults.get(name) ?? []),
      );
      if (typeof outcome === 'object') return outcome;
      if (outcome === undefined) break;
      repaired += `\n${outcome}`;
    }
  }
  return undefined;
}

/** `rangeOf` turns offsets in `text` into a range. */
export function completionsAt(
  template: Template,
  text: string,
  offset: number,
  rangeOf: (start: number, end: number) => Range,
): CompletionItem[] {
  const before = text.slice(0, offset);
  const place = template.name.endsWith('.tmpl') ? inCheetah(template, before) : inAlbatross(template, before);
  const found = place && 'ending' in place ? offersInCode(template, text, offset, place) : place;
  if (!found) return [];
  const range = rangeOf(found.start, offset);
  return found.offers.map((offer, index) => ({
    ...offer,
    sortText: String(index).padStart(4, '0'),
    textEdit: { range, newText: offer.label },
  }));
}
