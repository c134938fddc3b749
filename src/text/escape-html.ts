const SPECIAL = /["&'<>]/;
// Once any library inherits from String.prototype, as Nunjucks does, V8 no longer inlines a method read from a string.
const codeAt: (text: string, index: number) => number = Function.prototype.call.bind(String.prototype.charCodeAt);
const cut: (text: string, start: number, end: number) => string = Function.prototype.call.bind(String.prototype.slice);

/** Up to this length, reading each character takes less time than starting a regular expression. */
const SHORT = 12;

/** Replaces `&`, `<`, `>` and both quotes with character references. */
export function escapeHtml(text: string): string {
  if (typeof text !== 'string' || text.length > SHORT) return SPECIAL.test(text) ? replaceSpecials(text, 0) : text;
  for (let index = 0; index < text.length; index++) {
    const code = codeAt(text, index);
    if (code <= 62 && (code >= 60 || (code <= 39 && code >= 34))) return replaceSpecials(text, index);
  }
  return text;
}

function replaceSpecials(text: string, from: number): string {
  let escaped = '';
  let copied = 0;
  for (let index = from; index < text.length; index++) {
    let reference: string;
    switch (codeAt(text, index)) {
      case 34:
        reference = '&quot;';
        break;
      case 38:
        reference = '&amp;';
        break;
      case 39:
        reference = '&#39;';
        break;
      case 60:
        reference = '&lt;';
        break;
      case 62:
        reference = '&gt;';
        break;
      default:
        continue;
    }
    escaped += cut(text, copied, index) + reference;
    copied = index + 1;
  }
  return escaped + cut(text, copied, text.length);
}
