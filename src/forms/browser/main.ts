// The script of forms that have a lookup, or whose controls change while the user types ahead.
import { handleComboboxes } from './combobox.js';
import { bufferKeys } from './key-buffer.js';
import { protectNewerInput } from './newer-input.js';
import { addStyles } from './popup.js';
import { handleSelections } from './selection.js';

const STARTED = Symbol.for('albatross.forms');

// A router, such as Turbo, runs the script again for each page.
if (!(STARTED in window)) {
  Object.assign(window, { [STARTED]: true });
  addStyles();
  bufferKeys();
  handleComboboxes();
  handleSelections();
  protectNewerInput();
}
