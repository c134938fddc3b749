// The parts of the layout that depend on the request.
/// <reference lib="esnext.intl" />
import type { Translator } from '../app/core/translator.js';
import type { RoutedContext } from '../app/routed/context.js';
import type { Flash } from '../app/sessions/flashes.js';
import { type Content, element, markup, tags } from '../html/index.js';
import { createMessage } from '../i18n/create-message.js';
import { parseLanguageTag } from '../i18n/language-tag.js';
import { escapeHtml } from '../text/escape-html.js';
import { memoizeText } from '../text/memoize-text.js';
import { getNavigation, resolveLinks } from './links.js';
import type { ThemeSettings } from './settings.js';
import { THEME_STYLESHEET } from './stylesheet.js';

const { a, div, img, input, p } = tags;

export interface PartContext {
  readonly ctx: RoutedContext;
  readonly settings: ThemeSettings;
  readonly translate: Translator['translate'];
}

const MENU_ICON =
  '<svg width="20" height="20" aria-hidden="true"><path d="M2 5h16M2 10h16M2 15h16" stroke="currentColor" stroke-width="1.75" stroke-linecap="round"/></svg>';

const renderLanguageAttributes = memoizeText((language) => {
  const locale = parseLanguageTag(language)?.locale ?? new Intl.Locale('en');
  return `lang="${escapeHtml(locale.baseName)}" dir="${locale.getTextInfo().direction ?? 'ltr'}"`;
});

const getInitial = memoizeText((name) => new Intl.Segmenter().segment(name).containing(0)?.segment.toUpperCase() ?? '');

function renderDocumentStart({ ctx, settings }: PartContext): Content {
  // A built-in page is in English if nothing translates it into the request's language.
  const language = String(ctx.locals.pageLanguage ?? ctx.language ?? '');
  ctx.writeContent(`<!doctype html>
<html ${renderLanguageAttributes(language)}>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
`);
  THEME_STYLESHEET.linkIn(ctx);
  return [
    settings.stylesheets.map((href) => element<string>('link', { rel: 'stylesheet', href, nonce: ctx.nonce })),
    settings.logo && element<string>('link', { rel: 'icon', href: settings.logo }),
  ];
}

const getTitle = ({ ctx, settings: { title } }: PartContext): string | undefined =>
  typeof title === 'function' ? title(ctx) : title;

// Every page has the following parts, and text is several times faster to build than elements.
const renderLink = (attributes: string, href: string, html: string): string =>
  `<a ${attributes}href="${escapeHtml(href)}">${html}</a>`;

const renderText = ({ translate }: PartContext, key: `theme.${'home' | 'menu' | 'skipToContent'}`): string =>
  escapeHtml(translate(createMessage(key)));

function renderBrand(context: PartContext): string {
  const { ctx, settings } = context;
  const logo = settings.logo ? String(img({ src: settings.logo, alt: '' })) : '';
  const name = escapeHtml(getTitle(context) || '') || renderText(context, 'theme.home');
  return renderLink('class="alx-brand" ', ctx.url('/'), `${logo}<span>${name}</span>`);
}

function renderUserMenu({ ctx, settings, translate }: PartContext): string {
  const user = ctx.user as { readonly name?: string; readonly email?: string } | null;
  const links = resolveLinks(ctx, [...settings.userMenu, settings.accountLinks]);
  if (!user) return links.map(({ href, label }) => renderLink('class="button" ', href, escapeHtml(label))).join('');
  const name = user.name?.trim() || user.email || translate(createMessage('theme.account'));
  const avatar = `<span class="alx-avatar" data-initial="${escapeHtml(getInitial(name))}" aria-hidden="true"></span>`;
  const button = `<button type="button" popovertarget="alx-user-menu">${avatar}<span class="alx-user-name" dir="auto">${escapeHtml(name)}</span></button>`;
  const email = user.email ? `<p>${escapeHtml(user.email)}</p>` : '';
  const items = links.map(({ href, label }) => `<li>${renderLink('', href, escapeHtml(label))}</li>`).join('');
  return `${button}<div id="alx-user-menu" class="alx-user-menu" popover="auto">${email}<ul>${items}</ul></div>`;
}

function renderTopBar(context: PartContext): Content {
  const skipLink = renderLink('class="button alx-skip-link" ', '#alx-main', renderText(context, 'theme.skipToContent'));
  const menuButton =
    getNavigation(context.ctx, context.settings).links.length > 0
      ? `<button type="button" class="alx-menu-button" popovertarget="alx-navigation" aria-label="${renderText(context, 'theme.menu')}">${MENU_ICON}</button>`
      : '';
  return markup(
    `<header class="alx-top-bar">${skipLink}${menuButton}${renderBrand(context)}${renderUserMenu(context)}</header>`,
  );
}

/** It is a popover, which a narrow screen opens without a script and a wide one always shows. */
function renderNavigation(context: PartContext): Content {
  const { links, current } = getNavigation(context.ctx, context.settings);
  if (links.length === 0) return undefined;
  // The links without a group come first.
  const itemsByGroup = new Map([['', '']]);
  for (const link of links) {
    const state = link === current?.link ? ` aria-current="${current.isCurrentPage ? 'page' : 'true'}"` : '';
    const item = `<li><a href="${escapeHtml(link.href)}"${state}>${escapeHtml(link.label)}</a></li>`;
    itemsByGroup.set(link.group || '', (itemsByGroup.get(link.group || '') ?? '') + item);
  }
  let html = `<nav id="alx-navigation" class="alx-navigation" popover="auto" aria-label="${renderText(context, 'theme.menu')}">`;
  for (const [group, items] of itemsByGroup)
    if (items) html += `${group && `<p>${escapeHtml(group)}</p>`}<ul>${items}</ul>`;
  return markup(`${html}</nav>`);
}

function renderSectionLink({ ctx, settings }: PartContext): Content {
  const { current } = getNavigation(ctx, settings);
  return current && !current.isCurrentPage && a({ href: current.link.href }, current.link.label);
}

function renderFlashes({ ctx, translate }: PartContext): Content {
  const flashes = (ctx.locals.flashes ?? []) as readonly Flash[];
  const items = flashes.map(({ kind, message }) =>
    div(
      // With a new id, a live update replaces a flash that the user has closed.
      { class: ['alert', kind], id: `alx-flash-${crypto.randomUUID()}` },
      p({ role: kind === 'error' ? 'alert' : 'status', dir: 'auto' }, message),
      input({ type: 'checkbox', 'aria-label': translate(createMessage('live.close')) }),
    ),
  );
  return div({ class: 'alx-flashes', id: 'alx-flashes' }, items);
}

/** By the attribute `part` of `<alx-theme>`. */
export const PARTS: Readonly<Record<string, (context: PartContext) => Content>> = {
  'document-start': renderDocumentStart,
  'title-suffix': (context) => context.settings.title && ` · ${getTitle(context)}`,
  'top-bar': renderTopBar,
  brand: (context) => (context.settings.title || context.settings.logo) && markup(renderBrand(context)),
  navigation: renderNavigation,
  'section-link': renderSectionLink,
  flashes: renderFlashes,
};
