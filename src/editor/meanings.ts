// Hover and go to definition.
import type { Hover, Location } from 'vscode-languageserver';
import { describe } from '../check/types/describe.js';
import { isUnknown, type Span, UNKNOWN, union } from '../check/types/type.js';
import type { Occurrence } from '../check/walk/walk.js';
import { Places } from './places.js';
import { ELEMENT, TAGS } from './vocabulary.js';
import type { Template } from './workspace.js';

/** The name at an offset, once for each time that it was reached. */
export function occurrencesAt({ set, name }: Template, offset: number): Occurrence[] {
  const near = set.typed?.occurrencesIn(name).filter(({ start, end }) => start <= offset && offset <= end) ?? [];
  const last = Math.max(...near.map(({ start }) => start));
  return near.filter(({ start }) => start === last);
}

export const declarationsOf = ({ members }: Occurrence): Span[] =>
  members.flatMap((member) => member.declarations?.() ?? []);

function hoverOfTag(places: Places, file: string, offset: number): Hover | undefined {
  const text = places.document(file).getText();
  const start = text.lastIndexOf('<', offset);
  const [written, name] = /^<\/?(alx?-\w+)/i.exec(text.slice(start, start + 60)) ?? [];
  const info = name && (TAGS.get(name.toLowerCase()) ?? (/^al-/i.test(name) && ELEMENT));
  if (!written || !info || offset > start + written.length) return undefined;
  return {
    contents: { kind: 'markdown', value: info.summary },
    range: places.range({ file, start, end: start + written.length }),
  };
}

export function hoverAt(template: Template, offset: number): Hover | undefined {
  const places = new Places(template.set);
  const found = occurrencesAt(template, offset);
  const [first] = found;
  if (!first?.type) return hoverOfTag(places, template.file, offset);
  const known = found.map(({ type = UNKNOWN }) => type).filter((type) => !isUnknown(type));
  const comments = new Set(found.flatMap(({ members }) => members.map((member) => member.documentation?.() ?? '')));
  const value = [`\`\`\`python\n${first.name}: ${describe(union(known))}\n\`\`\``, ...comments]
    .filter(Boolean)
    .join('\n\n');
  return { contents: { kind: 'markdown', value }, range: places.range(first) };
}

export function definitionsAt(template: Template, offset: number): Location[] {
  const declarations = occurrencesAt(template, offset).flatMap(declarationsOf);
  // TypeScript keeps its standard library inside its program.
  return new Places(template.set).locations(declarations.filter(({ file }) => !file.includes('bundled:')));
}
