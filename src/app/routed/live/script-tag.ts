// Serves the browser script, and renders the tag that loads it.
import { getLanguageCode } from '../../../i18n/language-tag.js';
import { BUILT_IN_MESSAGES, selectMessages } from '../../../i18n/select-messages.js';
import { nodeCrypto } from '../../../session/random.js';
import { escapeHtml } from '../../../text/escape-html.js';
import { getCredentials } from '../../core/cache-key.js';
import type { RequestCycle } from '../../core/request-cycle.js';
import type { Flash } from '../../sessions/flashes.js';
import { RECEIPT_COOKIE, type ScriptMessages } from './protocol.js';

/** The build fills this in from `browser/`. */
declare const LIVE_SCRIPT_HASH: string;

export const SCRIPT_PATH = `/_albatross/live.${LIVE_SCRIPT_HASH}.js`;

/** A form, a control or a wrapper of controls with the attribute `live`. */
const LIVE_TAG = /<[a-z](?:[^<>"]|"[^"]*")*?\slive[\s=/>]/i;

/** A header or CGI variable that names a user. Others, such as a trace id, may differ on each request and would end drafts. */
const USER_VARIABLE = /user(?!-agent)|e-?mail|login|principal|_DN$/i;

export interface ScriptOptions {
  readonly cycle: RequestCycle;
  readonly language: string | undefined;
  /** The most bytes that the session stores for one page. */
  readonly maxStateBytes: number;
  /** The flashes that the page shows. */
  readonly flashes: readonly Flash[] | undefined;
  /** Identifies the session and its user; undefined if the page is to have no drafts. */
  readonly identity: string | undefined;
  /** Who is signed in: `''` for nobody, and undefined if that is unknown. */
  readonly userId: string | undefined;
}

const hashText = (text: string): string => nodeCrypto().hash('sha256', text).slice(0, 16);

export const hasLiveTag = (html: string): boolean => html.includes('live') && LIVE_TAG.test(html);

/** Returns whether a page without forms needs the script, to end the drafts of the submission that led to it. */
export const awaitsScript = ({ request, reply }: RequestCycle, html: string): boolean =>
  request.getHeader('cookie')?.includes(RECEIPT_COOKIE) === true &&
  reply.headers.get('Content-Type')?.[0]?.startsWith('text/html') === true &&
  /^\s*<(?:!doctype|html)/i.test(html);

/** Lets the script tell what the server rendered outside the body from what other scripts have added. */
function describeHead(html: string): string {
  const head = html.slice(0, html.search(/<\/head\b|<(?:body|main|header|nav|div|h1|form)\b/i));
  const rootTag = /<html\b(?:[^>"]|"[^"]*")*>/i.exec(head)?.[0] ?? '';
  return ` data-root="${escapeHtml(rootTag)}" data-head="${head.match(/<(?:link|meta|style)\b/gi)?.length ?? 0}"`;
}

/** `livePage` is the page's HTML, if it has a live tag. See ScriptData for the attributes. */
export function renderScriptTag(
  { cycle, language, maxStateBytes, flashes, identity, userId }: ScriptOptions,
  livePage?: string,
): string {
  const code = language === undefined ? 'en' : getLanguageCode(language);
  const query = code !== 'en' && BUILT_IN_MESSAGES.has(code) ? `?${code}` : '';
  let data = livePage === undefined ? '' : describeHead(livePage);
  const { bodyBytes, uploadBytes } = cycle.settings.limits;
  data += ` data-limits="${Math.min(bodyBytes, maxStateBytes)} ${uploadBytes}"`;
  const credentials = identity && getCredentials(cycle.request, USER_VARIABLE);
  if (identity) data += ` data-user="${hashText(identity)}"`;
  if (identity && userId !== undefined) data += ` data-account="${userId && hashText(userId)}"`;
  if (cycle.record) data += ' data-posted';
  if (credentials) data += ` data-credentials="${hashText(identity + credentials)}"`;
  if (flashes?.length) data += ` data-flash="${flashes.some(({ kind }) => kind === 'error') ? 'error' : 'info'}"`;
  return `<script src="${escapeHtml(cycle.basePath)}${SCRIPT_PATH}${query}" nonce="${cycle.nonce}" data-albatross${data} defer></script>`;
}

/** The query of the request is the language of the script's messages. */
export async function createScriptResponse({ url }: Request): Promise<Response> {
  const { SCRIPT } = await import('./script.js');
  const code = new URL(url).search.slice(1);
  const { live, confirm, oversized, resume } = selectMessages(code);
  const [{ accept, cancel }, { file, files, text }, { signIn, signInElsewhere }] = [confirm, oversized, resume];
  const language = BUILT_IN_MESSAGES.has(code) ? code : 'en';
  const messages = JSON.stringify({
    ...live,
    accept,
    cancel,
    file,
    files,
    text,
    signIn,
    signInElsewhere,
    language,
  } satisfies ScriptMessages);
  const headers = {
    'Content-Type': 'text/javascript; charset=utf-8',
    'Cache-Control': 'public, max-age=31536000, immutable',
  };
  return new Response(`(MESSAGES=>{${SCRIPT}})(${messages})`, { headers });
}
