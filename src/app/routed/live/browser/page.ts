// What the server says about the current page, and its URL.
import { VERSION_KEY } from '../../router/version-key.js';
import type { ScriptData, ScriptMessages } from '../protocol.js';

/** The server defines this around the script, in the page's language. */
declare const MESSAGES: ScriptMessages;

export const messages = MESSAGES;

const script = document.currentScript as HTMLScriptElement;
export const pageNonce = script.nonce ?? '';
/** The URL of the script's directory, which differs for each application on an origin. */
export const scriptDirectory = new URL('.', script.src).pathname;

/** Returns undefined if the page has no script tag, as after an update to a page without forms. */
export const getScriptData = (): ScriptData | undefined =>
  document.querySelector<HTMLElement>('script[data-albatross]')?.dataset;

export const getVersionId = (url = location.href): string | null => new URL(url).searchParams.get(VERSION_KEY);

/** Returns a URL that is the same for all versions of a page. */
export function getPageUrl(url = location.href): string {
  const { origin, pathname, searchParams } = new URL(url);
  searchParams.delete(VERSION_KEY);
  return `${origin}${pathname}?${searchParams}`;
}

export const removeFragment = (url: string): string => url.replace(/#.*/, '');
