// After Back, a browser puts the old values into controls, even over newer data and for another user. Drafts replace that.
import { getAttribute, listen, setAttribute } from '../dom.js';
import { indexFields } from './fields.js';

export function disableBrowserRestore(): void {
  let originals: [Element, string | null][] = [];
  const disable = (): void => {
    const controls = [...indexFields().values()].flat();
    originals = controls.map((control) => [control, getAttribute(control, 'autocomplete')]);
    for (const control of controls) setAttribute(control, 'autocomplete', 'off');
  };
  listen('pagehide', disable);
  listen('pageshow', () => {
    for (const [control, value] of originals.splice(0)) setAttribute(control, 'autocomplete', value);
  });
}
