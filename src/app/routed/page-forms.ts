import { RECORD_FIELD } from '../../http/record-field.js';
import type { FormOutline } from '../../languages/albatross/runtime/form-outline.js';
import { randomId } from '../../session/random.js';
import { checkFormLimits, getFormHtml } from '../binding/form-limits.js';
import type { FormOrigin } from '../binding/form-record.js';
import { renderHiddenInput } from '../binding/form-record.js';
import type { ScannedForm } from '../binding/form-scan.js';
import { findFormAt, scanForms } from '../binding/form-scan.js';
import type { LabelCache } from '../binding/labels.js';
import type { FormManifest } from '../binding/manifest.js';
import { readOutlinedForm } from '../binding/outlined-form.js';
import type { RequestCycle } from '../core/request-cycle.js';
import { renderPasswordNames } from '../core/unsaved-input.js';
import { hasLiveTag } from './live/script-tag.js';
import { canonicalizeUrl, getUrlPath } from './router/page-url.js';
import type { RoutedSession } from './session.js';
import type { StateLink } from './view-state/view-store.js';

export interface FinishOptions {
  readonly cycle: RequestCycle;
  readonly session: RoutedSession;
  /** The page's URL, without a version. */
  readonly url: string;
  readonly labelCache: LabelCache | undefined;
  /** `owner` is empty if no form posts. `livePage` is the page's HTML, if it has a live tag. */
  renderScript(owner: string, livePage: string | undefined): string;
  /** Is passed the number of forms that post to the page itself. */
  readonly getLink: ((formCount: number) => StateLink) | undefined;
}

/** A placeholder in the page, and what the HTML around it says. */
interface FormSlot {
  readonly start: number;
  readonly end: number;
  readonly manifest: FormManifest;
  readonly form: ScannedForm | undefined;
  /** The canonical URLs that it posts to; empty if it only uses GET. */
  readonly targets: readonly string[];
  readonly postsBack: boolean;
}

function resolveTarget(target: string, url: string): string {
  const resolved = target === '' || target === url ? null : URL.parse(target, `http://host.invalid${url}`);
  return canonicalizeUrl(resolved ? resolved.pathname + resolved.search : url);
}

/**
 * The forms that a page renders. Their records are written when the page is finished, because only then are its state
 * and its buttons known.
 */
export class PageForms {
  readonly manifests: FormManifest[] = [];
  /** See FormOrigin. */
  isRejected = false;
  /** Set if it describes the whole page, which then is not scanned. */
  outline: FormOutline | undefined;
  readonly #prefix = `<!--${randomId()}`;

  /** Returns the placeholder that `finish` replaces. */
  add(manifest: FormManifest): string {
    return `${this.#prefix}${this.manifests.push(manifest) - 1}-->`;
  }

  finish(html: string, { cycle, session, url, labelCache, renderScript, getLink }: FinishOptions): string {
    const slots = this.#findSlots(html, url);
    if (slots.length === 0) return html;
    const page = canonicalizeUrl(url);
    const postBackCount = slots.filter(({ postsBack }) => postsBack).length;
    const pageLink = postBackCount > 0 ? getLink?.(postBackCount) : undefined;
    const owner = slots.some(({ targets }) => targets.length > 0) ? session.getFormOwner() : '';
    const livePage = hasLiveTag(html) ? html : undefined;
    let needsScript = owner !== '' || livePage !== undefined;

    const userId = owner === '' ? undefined : session.userId;

    let [result, offset] = ['', 0];
    for (const { start, end, manifest, form, targets, postsBack } of slots) {
      if (form && form.method === undefined && form.start >= offset) {
        result += `${html.slice(offset, form.start)} method="post"`;
        offset = form.start;
      }
      result += html.slice(offset, start);
      offset = end;
      if (targets.length > 0) {
        const link = postsBack ? pageLink : undefined;
        const origin: FormOrigin = {
          owner,
          page,
          renderedAt: link?.renderedAt ?? Date.now(),
          nonce: link?.nonce ?? randomId(),
          targets: targets.some((target) => target !== page) ? targets : undefined,
          branchId: link?.branchId,
          stateDigest: link?.stateDigest,
          ownsDraft: link?.ownsDraft,
          isRejected: link && this.isRejected ? 1 : undefined,
          userId,
          uploadPrefix: link && userId !== undefined ? session.uploads.getKeyPrefix() : undefined,
        };
        const { formRecords, limits } = cycle.settings;
        const formHtml = getFormHtml(html, form);
        const labels = labelCache?.getLabels(formHtml, manifest);
        const record = formRecords.seal(
          {
            origin,
            manifest: labels ? { ...manifest, labels } : manifest,
            buttons: form?.buttons ?? [],
            confirmations: form?.confirmations,
            state: link?.state,
          },
          session.formAge,
          livePage === undefined ? undefined : { submitted: cycle.record },
        );
        checkFormLimits(manifest, formHtml, record.length, limits);
        result += renderHiddenInput(RECORD_FIELD, record) + renderPasswordNames(manifest);
      }
      if (needsScript) result += renderScript(owner, livePage);
      needsScript = false;
    }
    return result + html.slice(offset);
  }

  #findSlots(html: string, url: string): FormSlot[] {
    const slots: FormSlot[] = [];
    let forms: ScannedForm[] | undefined;
    for (let start = html.indexOf(this.#prefix); start >= 0; start = html.indexOf(this.#prefix, start + 1)) {
      const close = html.indexOf('-->', start);
      const [index, end] = [Number(html.slice(start + this.#prefix.length, close)), close + '-->'.length];
      const manifest = this.manifests[index] as FormManifest;
      let form = this.outline && readOutlinedForm(html, this.outline, index, end);
      if (!form) {
        forms ??= scanForms(html);
        form = findFormAt(forms, start);
      }
      const isPost = form?.method !== 'get' || form.hasPostButton;
      const targets = isPost ? [...new Set((form?.targets ?? ['']).map((target) => resolveTarget(target, url)))] : [];
      const postsBack = targets.some((target) => getUrlPath(target) === getUrlPath(url));
      slots.push({ start, end, manifest, form, targets, postsBack });
    }
    return slots;
  }
}
