// A form in the `state` of a page needs no names for its schema and functions. A process that has not cached them
// runs `state` again and takes them from the new form.
import { UnknownStoredClass } from '../../session/codec/decode.js';
import { randomId } from '../../session/random.js';
import { getFormHost } from '../application.js';
import { getRules, nameRules } from '../define.js';
import { Form } from '../form.js';
import { setUnstored } from '../model/element-state.js';
import { isObject } from '../model/identity.js';
import { type Rule, STATE_RULE_PREFIX } from '../model/rules.js';
import { linkScopes } from '../model/scope.js';
import { collectTags } from '../model/tree.js';
import { cacheFormCode, type FormCode, findFormCode } from './code-cache.js';
import { applyContextLanguage, applyContextSettings, isEntered } from './request.js';
import { computeFormShape, isOutdated } from './shape.js';

/** Returns the forms that are reachable from `state`, by path. */
export function findForms(state: object): Map<string, Form> {
  const forms = new Map<string, Form>();
  const paths = new Map<object, string>([[state, '']]);
  const visit = (path: string, key: unknown, value: unknown): void => {
    if (isObject(value) && !paths.has(value)) paths.set(value, `${path}.${String(key)}`);
  };
  for (const [parent, path] of paths) {
    if (parent instanceof Form) forms.set(path, parent);
    else if (parent instanceof Map) for (const [key, value] of parent) visit(path, key, value);
    else if (!ArrayBuffer.isView(parent))
      for (const key of Object.keys(parent)) visit(path, key, (parent as Record<string, unknown>)[key]);
  }
  return forms;
}

function getStateRules(form: Form): Rule[] {
  const allSettings = new Set(collectTags(form).map((tag) => tag.tagSettings));
  return [...allSettings].flatMap((tagSettings) =>
    getRules({ tagSettings }).flatMap(([, rule]) => (rule.name?.startsWith(STATE_RULE_PREFIX) ? rule : [])),
  );
}

function extractCode(form: Form): FormCode {
  nameRules(form, STATE_RULE_PREFIX);
  return new Map(getStateRules(form).flatMap(({ name, code }) => (name && code ? [[name, code] as const] : [])));
}

function recordOrigin(form: Form, path: string, userStamp: string): void {
  const code = extractCode(form);
  const key = code.size > 0 ? randomId() : '';
  form.stateOrigin = [key, path, computeFormShape(form)];
  if (key) cacheFormCode(key + userStamp, code);
}

/** Returns the first rule of `form` that `code` lacks. */
function restoreCode(form: Form, code: FormCode | undefined): Rule | undefined {
  const rules = getStateRules(form);
  for (const rule of rules) rule.code = code?.get(rule.name as string);
  return rules.find((rule) => !rule.code);
}

/** Connects the forms in `state` to the request. The last two arguments are those of `PagePlugin.prepareState`. */
export function prepareForms(
  state: object,
  ctx: object,
  createState?: () => Promise<object>,
  findReplacement?: (stored: object) => object | undefined,
): Promise<void> | undefined {
  const forms = findForms(state);
  return forms.size > 0 ? connectForms(forms, ctx, createState, findReplacement) : undefined;
}

async function connectForms(
  forms: ReadonlyMap<string, Form>,
  ctx: object,
  createState: (() => Promise<object>) | undefined,
  findReplacement: ((stored: object) => object | undefined) | undefined,
): Promise<void> {
  const host = getFormHost(ctx);
  // Cached functions may close over `ctx.user`, and must not outlive a change of roles.
  const userStamp = host.getUserStamp?.() ?? '';
  let freshForms: Map<string, Form> | undefined;
  for (const [path, form] of forms) {
    linkScopes(form);
    setUnstored(form, 'isChanging', () => host.getChangedNames() !== undefined);
    setUnstored(form, 'logError', host.logError);
    setUnstored(form, 'reportSaved', host.reportSaved);
    setUnstored(form, 'isEntered', () => isEntered(form, host));
    if (!createState) {
      recordOrigin(form, path, userStamp);
      applyContextSettings(form, host);
      continue;
    }
    applyContextLanguage(form, host);
    const [key, originalPath = ''] = form.stateOrigin ?? [];
    if (!key) continue;
    // Binding runs none of the form's code, and the upgrade that follows it supplies the new code.
    const replacement = findReplacement?.(form);
    if (replacement instanceof Form && isOutdated(form, replacement)) continue;
    let code = findFormCode(key + userStamp);
    if (!code) {
      freshForms ??= findForms(await createState());
      const fresh = freshForms.get(originalPath);
      code = fresh && extractCode(fresh);
    }
    const missing = restoreCode(form, code);
    if (missing) throw new UnknownStoredClass(`state${originalPath}${missing.name?.slice(STATE_RULE_PREFIX.length)}`);
    if (code?.size) cacheFormCode(key + userStamp, code);
  }
}
