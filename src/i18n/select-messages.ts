// Selects the built-in catalogue of a language. To add a language, write its file in messages/ and list it here.
import { onDemand } from '../text/on-demand.js';
import { getLanguageCode } from './language-tag.js';
import { ENGLISH, type Messages } from './messages/en.js';

const loadGerman = onDemand<typeof import('./messages/de.js')>(() => require('./messages/de.js'));
const loadSpanish = onDemand<typeof import('./messages/es.js')>(() => require('./messages/es.js'));
const loadFrench = onDemand<typeof import('./messages/fr.js')>(() => require('./messages/fr.js'));
const loadJapanese = onDemand<typeof import('./messages/ja.js')>(() => require('./messages/ja.js'));
const loadPortuguese = onDemand<typeof import('./messages/pt.js')>(() => require('./messages/pt.js'));

/** By language subtag, the function that loads its catalogue. */
export const BUILT_IN_MESSAGES: ReadonlyMap<string, () => Messages> = new Map([
  ['en', () => ENGLISH],
  ['de', () => loadGerman().GERMAN],
  ['es', () => loadSpanish().SPANISH],
  ['fr', () => loadFrench().FRENCH],
  ['ja', () => loadJapanese().JAPANESE],
  ['pt', () => loadPortuguese().PORTUGUESE],
]);

/** Returns the built-in catalogue for the tag `language`, or the English one if there is none. */
export const selectMessages = (language: string | undefined): Messages =>
  BUILT_IN_MESSAGES.get(getLanguageCode(language ?? ''))?.() ?? ENGLISH;
