import { PAGE_TEMPLATES } from './display/templates.js';
import { FORM_TEMPLATES } from './form/templates.js';
import { IMPORT_TEMPLATES } from './import/templates.js';
import { USER_TEMPLATES } from './users/templates.js';

/** A file with the same name under `templatePath` replaces one. */
export const ADMIN_TEMPLATES = { ...PAGE_TEMPLATES, ...FORM_TEMPLATES, ...IMPORT_TEMPLATES, ...USER_TEMPLATES };
