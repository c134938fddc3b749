import { asText, isNone, natives, toList, truthy, ValueError } from '../values/index.js';
import { PyModule } from './module.js';

function quote(given: unknown): string {
  const text = isNone(given) ? '' : asText(given, 'quote() argument');
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'"'"'`)}'`;
}

const isSpace = (character: string): boolean => ' \t\r\n'.includes(character);

/** Without `posix`, quotes stay in the words, count only at the start of one, and backslashes are ordinary. */
function split(text: string, hasComments: boolean, posix: boolean): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let at = 0;
  const finishWord = (): void => {
    if (word !== undefined) words.push(word);
    word = undefined;
  };
  const next = (complaint: string): string => {
    if (at >= text.length) throw new ValueError(complaint);
    return text[at++] as string;
  };
  const quoted = (mark: string): string => {
    let inside = '';
    for (let character = next('No closing quotation'); character !== mark; character = next('No closing quotation')) {
      const escaped = posix && mark === '"' && character === '\\' ? next('No escaped character') : '';
      inside += escaped === '"' || escaped === '\\' ? escaped : character + escaped;
    }
    return inside;
  };

  while (at < text.length) {
    const character = text[at++] as string;
    const isQuote = character === '"' || character === "'";
    if (isSpace(character)) {
      finishWord();
    } else if (hasComments && character === '#') {
      at = text.indexOf('\n', at) + 1 || text.length;
      if (posix) finishWord();
    } else if (posix) {
      word =
        (word ?? '') + (isQuote ? quoted(character) : character === '\\' ? next('No escaped character') : character);
    } else if (isQuote && word === undefined) {
      words.push(character + quoted(character) + character);
    } else {
      word = (word ?? '') + character;
    }
  }
  finishWord();
  return words;
}

export function shlexModule(): PyModule {
  return new PyModule(
    'shlex',
    natives({
      'quote(s)': quote,
      'join(split_command)': (words) => toList(words).map(quote).join(' '),
      'split(s, comments=, posix=)': (text, comments = false, posix = true) =>
        split(asText(text, 'split() argument'), truthy(comments), truthy(posix)),
    }),
  );
}

/** The older home of `quote`, which Galaxy tools still import. */
export const pipesModule = (): PyModule => new PyModule('pipes', natives({ 'quote(s)': quote }));
