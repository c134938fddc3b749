// The structure of a form, without its data: no values, rows, choices or translated texts.
import { getRules } from '../define.js';
import type { Form } from '../form.js';
import type { AnyTag } from '../model/element.js';
import { digestOf } from '../model/identity.js';
import { getMemberName } from '../model/positions.js';
import { getMembers, isField, isTable } from '../model/tree.js';
import { Button, Row } from '../rendering/layout.js';

function describeTag(tag: AnyTag): string {
  const ruleOptions = getRules(tag).map(([option]) => option);
  if (isField(tag)) return `${tag.constructor.name}(${tag.attr ?? ''},${tag.tagSettings.as ?? ''},${ruleOptions})`;
  if (tag instanceof Button) return `Button(${tag.name})`;
  if (!isTable(tag)) return ruleOptions + tag.innerTags().map(describeTag).join('');
  // Only its instances have the fields of a row class, so the headers represent them.
  const { pattern, headers } = tag;
  const columns = pattern instanceof Row ? describeTag(pattern) : `${pattern.type.name},${headers?.children.length}`;
  return `Table(${tag.attr},${ruleOptions},${columns})`;
}

export const computeFormShape = (form: Form): string => digestOf(describeTag(form));

/** Returns whether `fresh` is a version of `stored` with another structure. Changes that actions made do not count. */
export function isOutdated(stored: Form, fresh: Form): boolean {
  const originalShape = stored.stateOrigin?.[2];
  if ((originalShape ?? computeFormShape(stored)) === computeFormShape(fresh)) return false;
  if (originalShape !== undefined) return true;
  // An action may have replaced the form with an unrelated one, such as the next step of a wizard.
  const freshNames = new Set(getMembers(fresh).map(getMemberName));
  const names = getMembers(stored).map(getMemberName);
  return stored.title === fresh.title && names.filter((name) => freshNames.has(name)).length * 2 >= names.length;
}
