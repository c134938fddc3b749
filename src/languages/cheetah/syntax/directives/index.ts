import type { Directive } from '../state.js';
import { CONTROL_DIRECTIVES } from './control.js';
import { DEFINITION_DIRECTIVES } from './definitions.js';
import { MACRO_DIRECTIVES } from './macros.js';
import { REGION_DIRECTIVES } from './regions.js';
import { SETTING_DIRECTIVES } from './settings.js';
import { STATEMENT_DIRECTIVES } from './statements.js';
import { TEXT_DIRECTIVES } from './text.js';

/** Each is called with the cursor after its name and the blanks that follow. */
export const DIRECTIVES: ReadonlyMap<string, Directive> = new Map(
  Object.entries({
    ...CONTROL_DIRECTIVES,
    ...DEFINITION_DIRECTIVES,
    ...MACRO_DIRECTIVES,
    ...REGION_DIRECTIVES,
    ...SETTING_DIRECTIVES,
    ...STATEMENT_DIRECTIVES,
    ...TEXT_DIRECTIVES,
  }),
);
