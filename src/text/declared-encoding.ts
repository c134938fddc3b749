// The encoding that an HTML page or XML document declares for itself.

const XML_DECLARATION = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)/;
/** Comments and scripts are matched in order to skip them, and the body ends the search. */
const HEAD_TOKEN = /<!--.*?(?:-->|$)|<script\b.*?(?:<\/script|$)|<body\b|<meta\s[^>]*/gis;
const CHARSET = /charset\s*=\s*["']?\s*([\w.:-]+)/i;
/** How far into a document a declaration is searched for. */
export const MAX_DECLARATION_OFFSET = 16_384;

export interface Declaration {
  readonly label: string;
  /** Whether the label has the meaning that the HTML standard gives it. */
  readonly isHtml: boolean;
}

export function findDeclaration(document: string): Declaration | undefined {
  const start = document.slice(0, MAX_DECLARATION_OFFSET);
  const [, xmlLabel] = XML_DECLARATION.exec(start) ?? [];
  if (xmlLabel) return { label: xmlLabel, isHtml: false };
  for (const [tag] of start.matchAll(HEAD_TOKEN)) {
    if (/^<body/i.test(tag)) break;
    const [, label] = (/^<meta/i.test(tag) && !/\sname\s*=/i.test(tag) && CHARSET.exec(tag)) || [];
    if (label) return { label, isHtml: true };
  }
  return undefined;
}
