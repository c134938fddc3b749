/** The named references for characters that mean something in a URL, script or style. */
const NAMED: Readonly<Record<string, string>> = {
  amp: '&',
  AMP: '&',
  apos: "'",
  ast: '*',
  bsol: '\\',
  colon: ':',
  dollar: '$',
  grave: '`',
  gt: '>',
  GT: '>',
  lbrace: '{',
  lcub: '{',
  lpar: '(',
  lt: '<',
  LT: '<',
  nbsp: '\xa0',
  NewLine: '\n',
  quot: '"',
  QUOT: '"',
  rbrace: '}',
  rcub: '}',
  rpar: ')',
  sol: '/',
  Tab: '\t',
};
const REFERENCE = /&(?:#(\d+);?|#[xX]([\da-fA-F]+);?|(\w+);|(amp|quot|lt|gt)(?![\w=]))/g;

/** Decodes character references as a browser does in an attribute. Other named ones stay as they are. */
export function decodeReferences(html: string): string {
  if (!html.includes('&')) return html;
  return html.replace(REFERENCE, (whole, decimal?: string, hex?: string, named?: string, bare?: string) => {
    const name = named ?? bare;
    if (name !== undefined) return Object.hasOwn(NAMED, name) ? (NAMED[name] as string) : whole;
    const code = hex === undefined ? Number(decimal) : Number.parseInt(hex, 16);
    return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : '\ufffd';
  });
}
