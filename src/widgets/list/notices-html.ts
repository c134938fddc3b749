// Tells the user where the rows differ from what the URL asks for, or from what the page suggests.
import { type Content, fragment, markup, tags } from '../../html/index.js';
import { fillPlaceholders } from '../../text/placeholders.js';
import { getInputLabels } from './filter-html.js';
import { findChoice } from './filter-values.js';
import { renderLink } from './link-html.js';
import type { View } from './list.js';

const { p } = tags;

/** Without its form, nothing else shows that a filter applies. */
function renderActiveFilters(view: View): Content {
  const { plan, address, words } = view;
  const descriptions = plan.filters.flatMap((filter) =>
    getInputLabels(view, filter).flatMap(([key, label]) => {
      const text = address.textOf(key);
      const displayText = filter.type === 'choice' ? (findChoice(filter, text)?.[1] ?? words.unavailable) : text;
      return text.trim() === '' ? [] : `${label}: ${displayText}`;
    }),
  );
  return p(
    { class: 'filters' },
    descriptions.join(', '),
    ' ',
    markup(renderLink(view, address.unfiltered, words.clear)),
  );
}

export function renderNotices(view: View): string {
  const { address, words } = view;
  const hasHiddenFilter = !view.hasRenderedFilter && address.isFiltered;
  if (address.problems.length === 0 && !hasHiddenFilter) return '';
  const notices = address.problems.map(({ messageKey, filter }) =>
    p({ class: 'notice', role: 'alert' }, fillPlaceholders(words[messageKey], { label: filter?.label })),
  );
  return String(fragment(notices, hasHiddenFilter && renderActiveFilters(view)));
}
