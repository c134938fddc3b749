import type { PagePlugin } from '../app/core/plugin.js';
import { FORM_SCRIPT, FORM_STYLESHEET } from './application.js';
import { Form } from './form.js';
import { getFieldPath } from './pages/control-paths.js';
import { selectEditedInput } from './pages/edited-input.js';
import { resolveSubmittedLookups, searchLookup } from './pages/lookups.js';
import { prepareForms } from './pages/page-state.js';
import { computeFormShape } from './pages/shape.js';
import { ErrorsTag, FieldTag, FormTag } from './pages/tags.js';
import { upgradeForm } from './pages/upgrade.js';
import { registerFormClasses } from './serialization.js';

registerFormClasses();

/** Connects the forms library to `createApp`. */
export const formsPlugin: PagePlugin = {
  tags: [FormTag, FieldTag, ErrorsTag],
  stylesheets: [FORM_STYLESHEET],
  scripts: [FORM_SCRIPT],
  prepareState: prepareForms,
  completeBinding: resolveSubmittedLookups,
  queryControl: searchLookup,
  getControlPath: getFieldPath,
  selectEditedInput,
  describeShape: (value) => (value instanceof Form ? computeFormShape(value) : undefined),
  upgrade: upgradeForm,
};
