import type { DataHTMLTag } from '../fields/field.js';
import { getTheirField } from '../fields/versions.js';
import { CHOICES, type Choice, type Conflict, formatChoice } from '../model/conflict.js';
import { deleteProperties } from '../model/element-state.js';
import type { RenderContext } from '../model/element-types.js';
import { element, input, lines, toEscapedHtml } from '../model/html.js';
import { VERSION } from '../model/input-names.js';
import type { NamedTag } from '../model/positions.js';
import { cloneTag, getFields, isActive, isField, isVisible } from '../model/tree.js';

/** Renders the value of `field` as a report does. */
function renderValue(report: RenderContext, field: DataHTMLTag): string {
  const copy = cloneTag(field);
  deleteProperties(copy, 'conflict', 'failureMessages');
  return copy.toHtml(report);
}

function renderVersion(report: RenderContext, tag: NamedTag, conflict: Conflict, version: Choice): string {
  if (conflict.removedIn === version) return toEscapedHtml(report.formatMessage('removedVersion'));
  if (version === 'theirs' && conflict.text !== undefined) return toEscapedHtml(conflict.text);
  const fields = isField(tag)
    ? [version === 'mine' ? tag : getTheirField(tag, conflict)]
    : getFields(tag).filter(isVisible).filter(isActive);
  const values = fields.map((field) => renderValue(report, field)).filter((html) => /^[^<]|>[^<]/.test(html));
  return values.join(', ') || toEscapedHtml(report.formatMessage('emptyVersion'));
}

/** Renders both versions of a field or a row, as radio buttons. `report` is a static rendering of the same form. */
export function renderConflict(
  rendering: RenderContext,
  report: RenderContext,
  tag: NamedTag,
  conflict: Conflict,
): string {
  const id = rendering.getElementId(tag);
  const name = rendering.record('radio', tag, VERSION);
  const options = CHOICES.map((choice) => {
    const checked = choice === (conflict.choice ?? 'mine');
    const radio = input({ type: 'radio', name, id: `${id}-${choice}`, value: formatChoice(conflict, choice), checked });
    const version = element('bdi', renderVersion(report, tag, conflict, choice));
    const caption = toEscapedHtml(rendering.formatMessage(choice === 'mine' ? 'keepMine' : 'useTheirs'));
    return element('label', radio + element('span', ` ${caption.replace('{value}', () => version)}`));
  });
  return element('div', lines(options), {
    class: rendering.classOf('conflict'),
    role: 'radiogroup',
    'aria-label': rendering.getLabel(tag, isField(tag) ? tag.label : undefined),
    'aria-describedby': `${id}-error`,
  });
}
