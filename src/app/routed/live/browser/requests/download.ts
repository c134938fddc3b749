import { createElement } from '../dom.js';

const URL_LIFETIME_MS = 60_000;

/** Saves `file` under the name in `disposition`, a Content-Disposition header. */
export function saveDownload(file: Blob, disposition: string): void {
  const [, encodedName] = /filename\*=UTF-8''([^;]+)/i.exec(disposition) ?? [];
  const [, plainName = ''] = /filename="?([^";]+)/i.exec(disposition) ?? [];
  const href = URL.createObjectURL(file);
  createElement('a', { href, download: encodedName ? decodeURIComponent(encodedName) : plainName }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFETIME_MS);
}
