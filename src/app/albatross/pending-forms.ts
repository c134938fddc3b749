import { RECORD_FIELD } from '../../http/record-field.js';
import { randomId } from '../../session/random.js';
import { checkFormLimits, getFormHtml } from '../binding/form-limits.js';
import { renderHiddenInput } from '../binding/form-record.js';
import type { ScannedForm } from '../binding/form-scan.js';
import { findFormAt, scanForms } from '../binding/form-scan.js';
import type { FormManifest } from '../binding/manifest.js';
import type { RequestCycle } from '../core/request-cycle.js';
import { renderPasswordNames } from '../core/unsaved-input.js';
import { getRenderedButtons } from './rendered-buttons.js';
import type { Run } from './run.js';
import type { SessionLink } from './sessions/session-model.js';

interface PendingForm {
  readonly manifest: FormManifest;
  readonly link: SessionLink;
}

interface RenderedPage {
  readonly html: string;
  /** False for a chunk of a streamed page, and for trapped output. */
  readonly isWhole: boolean;
  /** Whether the page is known to have no script that could change its controls. */
  readonly isStatic: boolean;
}

/** Matches every sealed value and branch id, and possibly other text. */
const HIDDEN_VALUE = /[\w.-]{16,}/g;
/** Matches a script element or an event handler attribute. Escaped text cannot contain the `<`. */
const SCRIPT = /<script\b|<[a-z][^<>]*\son[a-z]+\s*=/i;

/**
 * The forms that a page has rendered. Their hidden fields hold placeholders until the page is sent, because only then
 * are the state and the hand-written buttons known. A placeholder survives any escaping that the page goes through.
 */
export class PendingForms {
  readonly #cycle: RequestCycle;
  readonly #run: Run;
  readonly #token = randomId();
  readonly #forms: PendingForm[] = [];
  readonly #placeholdersByValue = new Map<string, string>();

  constructor(cycle: RequestCycle, run: Run) {
    this.#cycle = cycle;
    this.#run = run;
  }

  /** Returns the form's hidden inputs. */
  add(manifest: FormManifest): string {
    const link = this.#run.session.linkForm();
    const placeholder = `${this.#token}${this.#forms.push({ manifest, link }) - 1}`;
    const sessionInput = link.field ? renderHiddenInput(link.field.name, `${placeholder}s`) : '';
    return renderHiddenInput(RECORD_FIELD, `${placeholder}r`) + sessionInput + renderPasswordNames(manifest);
  }

  /** Completes the forms in `html`, which is about to be sent. */
  finish(html: string): string {
    const { isEnding, reply } = this.#cycle;
    return this.#fillPlaceholders(this.#restorePlaceholders(html), isEnding && !reply.hasBegun);
  }

  /** Completes the forms in trapped output. If that is later written to the page, `finish` seals them again. */
  finishProvisionally(html: string): string {
    return this.#fillPlaceholders(this.#restorePlaceholders(html), false, this.#placeholdersByValue);
  }

  #restorePlaceholders(html: string): string {
    const placeholders = this.#placeholdersByValue;
    return placeholders.size === 0 ? html : html.replace(HIDDEN_VALUE, (value) => placeholders.get(value) ?? value);
  }

  #fillPlaceholders(html: string, isWholePage: boolean, placeholdersByValue?: Map<string, string>): string {
    if (!html.includes(this.#token)) return html;
    const scannedForms = scanForms(html, true);
    const page = { html, isWhole: isWholePage, isStatic: isWholePage && !SCRIPT.test(html) };
    const [head = '', ...parts] = html.split(this.#token);
    let [result, offset] = [head, head.length];
    for (const part of parts) {
      const [suffix = '', index, kind] = /^(\d+)([rs])/.exec(part) ?? [];
      const form = this.#forms[Number(index)] as PendingForm;
      const value =
        kind === 's'
          ? (form.link.field?.getValue() as string)
          : this.#sealRecord(form, page, findFormAt(scannedForms, offset));
      placeholdersByValue?.set(value, this.#token + suffix);
      result += value + part.slice(suffix.length);
      offset += this.#token.length + part.length;
    }
    return result;
  }

  #sealRecord({ manifest, link }: PendingForm, page: RenderedPage, scanned: ScannedForm | undefined): string {
    const { settings, request } = this.#cycle;
    const { state, formAge } = this.#run;
    const origin = { ...link.getOrigin(), page: state.currentPage, arrival: state.arrival, nonce: randomId() };
    // Other chunks can have the rest of the form, or buttons that refer to its id.
    const hasAllButtons = scanned && (page.isWhole || (scanned.end !== undefined && !scanned.id));
    const buttons = hasAllButtons ? getRenderedButtons(scanned, request.query) : undefined;
    // Albatross pages fill selects and enable controls by script, so only a static page's record restricts them.
    const choices = page.isStatic ? (manifest.choices ?? []) : undefined;
    const record = settings.formRecords.seal({ origin, manifest: { ...manifest, choices }, buttons }, formAge);
    const hiddenLength = record.length + (link.field?.getValue().length ?? 0);
    checkFormLimits(manifest, getFormHtml(page.html, scanned), hiddenLength, settings.limits);
    return record;
  }
}
