import { AlbatrossError, messageOf } from '../../../errors/classes.js';
import { onDemand } from '../../../text/on-demand.js';
import { badData, type ReadOptions } from '../options.js';

const saxes = onDemand<typeof import('saxes')>(() => require('saxes'));

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Elements and attributes are named without their namespace prefix, which differs between programs. */
export interface XmlVisitor {
  /** The elements to pass over, with all that they hold. */
  readonly skip?: RegExp;
  open?(name: string, attributes: Attributes, parent: string | undefined): void;
  text?(text: string, name: string | undefined): void;
  close?(name: string): void;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** Of two attributes with one local name, the first stands. */
function withLocalNames(attributes: Record<string, string>): Attributes {
  for (const name in attributes) {
    if (name.includes(':') && !name.startsWith('xmlns')) attributes[localName(name)] ??= attributes[name] as string;
  }
  return attributes;
}

export const isTrue = (value: string | undefined): boolean => value === '1' || value === 'true';

/** Returns a function that parses the next chunk, or null for the end. `part` names the document in errors. */
export function createXmlWriter(part: string, options: ReadOptions, visitor: XmlVisitor): (xml: string | null) => void {
  const parser = new (saxes().SaxesParser)();
  const open: string[] = [];
  let skipped = 0;
  const onText = (text: string): void => void (skipped || visitor.text?.(text, open.at(-1)));
  parser.on('opentag', (tag) => {
    const name = localName(tag.name);
    if (skipped > 0 || visitor.skip?.test(name)) {
      skipped++;
      return;
    }
    visitor.open?.(name, withLocalNames(tag.attributes as Record<string, string>), open.at(-1));
    open.push(name);
  });
  parser.on('text', onText);
  parser.on('cdata', onText);
  parser.on('closetag', () => {
    const name = skipped > 0 ? void skipped-- : open.pop();
    if (name !== undefined) visitor.close?.(name);
  });
  let hasStarted = false;
  return (xml) => {
    try {
      parser.write(hasStarted || xml === null ? xml : xml.trimStart());
      hasStarted = true;
    } catch (error) {
      if (error instanceof AlbatrossError) throw error;
      throw badData(options, `the workbook is damaged: ${part}:${messageOf(error)}`);
    }
  };
}

export function walkXml(xml: string, part: string, options: ReadOptions, visitor: XmlVisitor): void {
  const write = createXmlWriter(part, options, visitor);
  write(xml);
  write(null);
}
