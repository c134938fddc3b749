// The base of lookups. Only what a search returns can be chosen: the browser sends a token, never a value.
import { isDeepEqual } from '../../calendar/deep-equal.js';
import { andThen } from '../../render/awaiting.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { type Choices, indexOptions, type Option, type Pairs, toPairs } from '../model/choices.js';
import type { HTMLTreeTag } from '../model/element.js';
import { deleteProperties, setUnstored } from '../model/element-state.js';
import type { Form, RenderContext } from '../model/element-types.js';
import { badArgument } from '../model/errors.js';
import type { FieldOptions } from '../model/field-types.js';
import { element, type HtmlAttrs, input, lines, toEscapedHtml } from '../model/html.js';
import { isObject } from '../model/identity.js';
import { CHOICE, PICK, SEARCH } from '../model/input-names.js';
import { type Choice, type Pick, parseChoice, type SearchResponse } from '../model/lookup-protocol.js';
import { formatMessage } from '../model/messages.js';
import { Rule } from '../model/rules.js';
import type { DataHTMLTag, FieldSettings } from './field.js';
import { InputField } from './input-field.js';

export interface SearchOptions<Value = unknown, Scope = unknown> {
  /** Returns the best matches of what the user typed, as `[value, text]` pairs. No more than `limit` are read. */
  search(text: string, limit: number): MaybePromise<Choices<Value>>;
  /** Returns the texts of the values that were loaded, for all rows at once. */
  getLabels?(values: Value[]): MaybePromise<Iterable<readonly [Value, string]>>;
  /** In place of `getLabels`: the text of one value; nothing if there is no such record. */
  textOf?(value: Value): MaybePromise<string | null | undefined>;
  /** Runs when the user has chosen `value`. `row` is the table row, or the form for a field outside a table. */
  onSelect?(value: Value, row: HTMLTreeTag<Scope>): unknown;
  /** How many matches are shown. Default 10. */
  readonly limit?: number;
}

export interface LookupOptions<Value = unknown> extends FieldOptions<Value>, SearchOptions<Value> {}

/** What one request has sent for a lookup. */
interface SubmittedInput {
  /** The radio buttons that the page had. */
  readonly matches: Pairs;
  /** The values that were selected before the box was read. */
  readonly previousValues: readonly unknown[];
  /** Whether the user has changed the text or checked a radio button. */
  isEdited: boolean;
  choice?: Choice | undefined;
  isSearchClicked?: true;
  hasHandledEnter?: true;
}

const FUNCTION_OPTIONS = ['search', 'textOf', 'getLabels', 'onSelect'] as const;
const MAX_QUERY_LENGTH = 200;
const MAX_MATCH_COUNT = 100;
/** Bounds the searches that one request can start for one field. */
const MAX_PICK_COUNT = 100;

export const listOptions = (pairs: Pairs): Option[] => [...indexOptions(pairs, '%').values()];

/** Reads no further than it must, since the source may be a generator over every record. */
function takeFirstPairs(results: Choices<unknown>, count: number): Pairs {
  if (typeof results !== 'object' || results === null || !(Symbol.iterator in results)) return toPairs(results);
  const first = [];
  for (const choice of results) if (first.push(choice) === count) break;
  return toPairs(first);
}

export abstract class SearchField<Model = unknown> extends InputField<Model> {
  static override readonly optionNames: readonly string[] = [...InputField.optionNames, ...FUNCTION_OPTIONS, 'limit'];
  /** @internal */
  declare tagSettings: FieldSettings & {
    search: Rule;
    textOf?: Rule;
    getLabels?: Rule;
    onSelect?: Rule;
    limit?: number;
  };
  /** @internal The results for the text: one more than is shown, if there are more. Null while a search is due. */
  declare matches?: Pairs | null;
  /** @internal */
  declare hasSearchFailed?: true;
  /** @internal The selection as `onSelect` last saw it, if that is not what was loaded. */
  declare reportedValues?: readonly unknown[];
  /** @internal It lasts for the request. */
  declare submitted?: SubmittedInput;
  /** @internal Whether this request has searched for the text already. */
  declare isResolved?: boolean;

  constructor(...args: unknown[]) {
    super(...(args as [string]));
    const options = this.tagSettings as unknown as SearchOptions;
    const { search, textOf, getLabels, limit = 1 } = options;
    const owner = `The field "${this.label}"`;
    if (!search || !(textOf ?? getLabels))
      throw badArgument(`${owner} needs the functions search(text, limit), and getLabels(values) or textOf(value)`);
    if (!Number.isInteger(limit) || limit < 1 || limit > MAX_MATCH_COUNT)
      throw badArgument(`${owner}: limit must be from 1 to ${MAX_MATCH_COUNT}, not ${limit}`);
    for (const name of FUNCTION_OPTIONS.filter((option) => options[option] !== undefined)) {
      if (typeof options[name] !== 'function')
        throw badArgument(`${owner}: expected "${name}" to be a function, received ${typeof options[name]}`);
      this.tagSettings = { ...this.tagSettings, [name]: new Rule(options[name] as never) };
    }
  }

  /** @internal The text in the box. */
  abstract get boxText(): string;
  /** @internal Whether the box has text that represents no record yet. */
  abstract get hasUnresolvedText(): boolean;
  /** @internal */
  abstract get selectedValues(): readonly unknown[];
  /** @internal The values that were loaded or set. */
  abstract get loadedValues(): readonly unknown[];
  /** @internal Whether `loadedValues` have their labels. */
  abstract get hasLabels(): boolean;
  /** @internal `labels` are those of `loadedValues`. */
  abstract setLabels(labels: string[]): void;
  /** @internal Selects `option`. `consumesText` is whether the text in the box was the query for it. */
  abstract select(option: Option, consumesText: boolean): void;
  /** @internal Takes text that differs from `boxText`. */
  protected abstract receiveText(text: string, form: Form): void;
  /** @internal */
  protected abstract setUnresolvedText(text: string): void;
  /** @internal Whether a pick with this label still applies to the box. */
  protected abstract acceptsPick(label: string): boolean;

  override setValue(value: unknown): void {
    super.setValue(value);
    deleteProperties(this, 'matches', 'hasSearchFailed', 'reportedValues', 'submitted');
  }

  /** @internal */
  override get isNumeric(): boolean {
    return false;
  }

  /** @internal */
  protected override get isEchoed(): boolean {
    return false;
  }

  /** @internal */
  override receive(sent: unknown, form: Form): void {
    if (typeof sent !== 'string') return;
    const isEdited = this.normalizeText(sent) !== this.normalizeText(this.boxText);
    const submitted = { matches: this.matches ?? [], previousValues: this.selectedValues, isEdited };
    setUnstored(this as SearchField, 'submitted', submitted);
    deleteProperties(this, 'isResolved');
    if (!isEdited) return;
    deleteProperties(this, 'matches', 'hasSearchFailed', 'schemaOutput');
    if (this.validationState === 'blurred') deleteProperties(this, 'failureMessages', 'validationState');
    this.receiveText(this.normalizeText(sent), form);
  }

  /** @internal A radio button that is newly checked takes precedence over an edit of the box. */
  override receivePart(part: string, sent: unknown, form: Form): void {
    const { submitted } = this;
    if (!submitted || !sent) return;
    if (part === CHOICE) submitted.choice = parseChoice(String(sent));
    else if (part === SEARCH) {
      if (this.boxText.trim() !== '') this.matches = null;
      submitted.isSearchClicked = true;
      form.focusTarget = this;
    } else if (part === PICK) {
      const option = indexOptions(submitted.matches, '%').get(String(sent));
      if (!option || includesValue(submitted.previousValues, option.value)) return;
      this.matches = submitted.matches;
      submitted.isEdited = true;
      this.select(option, true);
    }
  }

  /** @internal Turns the submitted choice or text into a selection. `isEntered` is whether the Enter key sent the form. */
  async resolve(isEntered: boolean): Promise<void> {
    const { choice, isEdited } = this.submitted ?? {};
    const hasAllPicks = await this.applyPicks(choice?.picks ?? []);
    if (!this.hasUnresolvedText) return;
    // Without the script, a browser does not report which box had the focus.
    const isSearchKey = isEntered && isEdited && !choice;
    if (isSearchKey && this.submitted) this.submitted.hasHandledEnter = true;
    const matches = (!choice && this.matches) || (await this.runSearch(this.boxText));
    this.matches = matches;
    deleteProperties(this, 'hasSearchFailed');
    // The picked record is no longer among the results, and a namesake must not replace it.
    if (!hasAllPicks) return;
    const { acceptedIndex = isSearchKey ? -1 : undefined } = choice ?? {};
    const index =
      acceptedIndex !== undefined && acceptedIndex >= 0
        ? acceptedIndex
        : this.findMatchIndex(matches, this.boxText, acceptedIndex !== undefined);
    const option = listOptions(matches).slice(0, this.limit)[index];
    if (!option) return;
    this.select(option, true);
    if (!isSearchKey && !this.submitted?.isSearchClicked) deleteProperties(this, 'matches');
  }

  /** @internal Responds to the script's request for the matches of `text`. */
  async getSearchResponse(text: string): Promise<SearchResponse> {
    const matches = await this.runSearch(text);
    return {
      options: listOptions(matches)
        .slice(0, this.limit)
        .map(({ token, text: label }) => [token, label]),
      matchIndex: this.findMatchIndex(matches, text, true),
      status: this.formatStatus(matches),
    };
  }

  /** @internal */
  override handleEnter(): boolean {
    return this.submitted?.hasHandledEnter ?? false;
  }

  /** @internal Runs the search of a Search button, in an application that has not resolved the field. */
  override prepare(): void | Promise<void> {
    if (this.matches !== null) return;
    return andThen(this.runSearch(this.boxText), (matches) => {
      this.matches = matches;
    }) as void | Promise<void>;
  }

  /** @internal */
  override afterAcceptance(): void {
    super.afterAcceptance();
    if (this.typedText !== undefined) deleteProperties(this, 'matches');
  }

  /** @internal */
  protected rejectUnresolvedText(): never {
    return this.rejectInput(
      this.hasSearchFailed ? 'searchFailed' : this.matches?.length === 0 ? 'noMatches' : 'notPicked',
    );
  }

  /** @internal */
  private get limit(): number {
    return this.tagSettings.limit ?? 10;
  }

  /** @internal */
  private runSearch(text: string): MaybePromise<Pairs> {
    const search = this.tagSettings.search.validator as unknown as SearchOptions['search'];
    const results = search(text.trim().slice(0, MAX_QUERY_LENGTH), this.limit + 1);
    return andThen(results, (choices) => takeFirstPairs(choices, this.limit + 1)) as MaybePromise<Pairs>;
  }

  /** @internal Returns false if a pick is not among its search's results. Its label then stays in the box, as on an error. */
  private async applyPicks(picks: readonly Pick[]): Promise<boolean> {
    const pending = new Set(picks.filter(([, , label]) => this.acceptsPick(label)));
    try {
      for (const pick of [...pending].slice(0, MAX_PICK_COUNT)) {
        const option = indexOptions(await this.runSearch(pick[0]), '%').get(pick[1]);
        deleteProperties(this, 'matches', 'hasSearchFailed');
        if (!option) continue;
        this.select(option, false);
        pending.delete(pick);
      }
    } finally {
      if (pending.size > 0) this.setUnresolvedText(Array.from(pending, ([, , label]) => label).join(', '));
    }
    return pending.size === 0;
  }

  /** @internal Returns -1 unless one match has exactly `text` and can have no namesake, or is the only one. */
  private findMatchIndex(matches: Pairs, text: string, acceptsOnlyMatch: boolean): number {
    if (acceptsOnlyMatch && matches.length === 1) return 0;
    const isExact = ([, label]: Pairs[number]): boolean => label.toLowerCase() === text.trim().toLowerCase();
    return matches.filter(isExact).length === 1 && matches.length <= this.limit ? matches.findIndex(isExact) : -1;
  }

  /** @internal */
  private formatStatus({ length }: Pairs): string {
    const name = length === 0 ? 'noMatches' : length > this.limit ? 'moreMatches' : 'matches';
    return formatMessage(this.formLanguage, name, { count: Math.min(this.limit, length) });
  }

  protected override controlHtml(rendering: RenderContext, _text: string, attrs: HtmlAttrs): string {
    const { id, name } = attrs;
    if (name === undefined) return super.controlHtml(rendering, this.boxText, attrs);
    const self = this as DataHTMLTag;
    const { hasScript } = rendering.mode;
    // The start that the names of all controls in the same row have, or else all in the form.
    const outerRowKey = rendering.positions.get(self)?.outerRowKey;
    const scopePrefix = rendering.getInputName(outerRowKey ? `${outerRowKey}_` : '');
    const box = super.controlHtml(rendering, this.boxText, {
      ...attrs,
      autocomplete: 'off',
      live: 'change',
      'live-auto': false,
      ...(hasScript && {
        role: 'combobox',
        'aria-autocomplete': 'list',
        'aria-expanded': 'false',
        'data-lookup': scopePrefix,
      }),
    });
    // Unlike that of type="hidden", the value of a text input survives a live update that was requested before it was set.
    const choiceInput = hasScript
      ? input({
          hidden: true,
          id: `${id}-choice`,
          name: rendering.record('hidden', self, CHOICE),
          autocomplete: 'off',
          draft: 'off',
        })
      : '';
    const label = rendering.getLabel(self, this.label) ?? '';
    const list = this.renderMatches(rendering, `${id}-match`, label);
    const button = rendering.renderButton(self, SEARCH, rendering.formatMessage('search'), {
      id: `${id}-search`,
      'aria-label': rendering.formatMessage('searchFor', { label }),
      'data-fallback': true,
    });
    const status = element('span', toEscapedHtml(this.getStatusText(rendering)), {
      id: `${id}-status`,
      class: rendering.classOf('hint'),
      role: 'status',
    });
    return element('div', box + choiceInput + button, { class: rendering.classOf('lookup') }) + status + list;
  }

  /** @internal */
  override getMarkupVariant(rendering: RenderContext, text: string): string | undefined {
    return this.matches || this.hasSearchFailed ? undefined : super.getMarkupVariant(rendering, text);
  }

  /** @internal */
  private getStatusText(rendering: RenderContext): string {
    if (this.failureMessages && rendering.mode.showsErrors && !this.matches?.length) return '';
    if (this.hasSearchFailed) return rendering.formatMessage('searchFailed');
    return this.matches ? this.formatStatus(this.matches) : '';
  }

  /** @internal */
  private renderMatches(rendering: RenderContext, id: string, label: string): string {
    const options = listOptions(this.matches ?? []).slice(0, this.limit);
    if (options.length === 0) return '';
    const name = rendering.record('radio', this as DataHTMLTag, PICK);
    const radios = options.map(({ token, value, text }) => {
      const checked =
        this.typedText !== undefined &&
        this.boxText !== '' &&
        !this.hasUnresolvedText &&
        includesValue(this.selectedValues, value);
      const radio = input({ type: 'radio', name, value: token, checked, live: 'change' });
      return element('label', `${radio} ${toEscapedHtml(text)}`);
    });
    const own = { id, class: rendering.classOf('matches'), role: 'radiogroup', 'aria-label': label };
    return element('div', lines(radios), { ...own, 'data-fallback': true });
  }
}

/** A database driver may have loaded the key 7 as `'7'`. */
export const includesValue = (values: readonly unknown[], value: unknown): boolean =>
  values.some((other) => (isObject(value) ? isDeepEqual(other, value) : String(other) === String(value)));
