export * from './errors/index.js';
export { Catalogue } from './i18n/catalogue.js';
export type { Translations } from './i18n/translations.js';
export * from './presets/index.js';
export { type Trusted, trustedScript, trustedStyle, trustedUrl } from './render/escaping/index.js';
export * from './session/index.js';
export * from './template/index.js';
export { escapeHtml } from './text/escape-html.js';
export { Markup, markup } from './text/markup.js';
