// How a browser turns a form into a request: https://html.spec.whatwg.org/#form-submission-2
import { CHANGED_FIELD } from '../../app/routed/live/protocol.js';
import type { Control } from './controls.js';
import type { Element } from './document.js';

type Entry = [name: string, value: string | File];

function entriesOf(control: Control, pressed: Control | undefined): Entry[] {
  const { name, type } = control;
  if (control === pressed && type === 'image') return ['x', 'y'].map((axis) => [name ? `${name}.${axis}` : axis, '0']);
  if (name === '' || control.isDisabled) return [];
  if (control === pressed) {
    const { attribs, name: tag } = control.element;
    return [[name, attribs.value ?? (tag === 'input' ? 'Submit' : '')]];
  }
  if (type === 'file' && control.entries.length === 0) return [[name, new File([], '')]];
  if (type === 'hidden' && name.toLowerCase() === '_charset_') return [[name, 'UTF-8']];
  const { dirname } = control.element.attribs;
  const direction: Entry[] = dirname && !control.isChoice && type !== 'select' ? [[dirname, 'ltr']] : [];
  return [...control.entries.map((value): Entry => [name, value]), ...direction];
}

const withLineEnds = (text: string): string => text.replace(/\r\n?|\n/g, '\r\n');

/** The request that pressing a button sends, or submitting the form without one. `changed` names live controls. */
export function submission(
  form: Element,
  controls: readonly Control[],
  pressed: Control | undefined,
  base: URL,
  changed: readonly string[] = [],
): Request {
  const setting = (name: string): string => pressed?.element.attribs[`form${name}`] ?? form.attribs[name] ?? '';
  const entries = controls
    .filter((control) => control.form === form)
    .flatMap((control) => entriesOf(control, pressed))
    .map(([name, value]): Entry => [withLineEnds(name), typeof value === 'string' ? withLineEnds(value) : value]);
  const isPost = setting('method').toLowerCase() === 'post';
  if (isPost) for (const name of changed) entries.push([CHANGED_FIELD, name]);
  const encoded = new URLSearchParams(
    entries.map(([name, value]): [string, string] => [name, typeof value === 'string' ? value : value.name]),
  );
  const url = new URL(setting('action'), base);
  if (!isPost) {
    url.search = encoded.toString();
    return new Request(url);
  }
  if (setting('enctype').toLowerCase() !== 'multipart/form-data')
    return new Request(url, { method: 'POST', body: encoded });
  const body = new FormData();
  for (const [name, value] of entries) body.append(name, value);
  return new Request(url, { method: 'POST', body });
}
