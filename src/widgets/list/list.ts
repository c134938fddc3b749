import { ApplicationError } from '../../errors/classes.js';
import { didYouMean } from '../../errors/suggest.js';
import { Redirect } from '../../http/redirect.js';
import { selectMessages } from '../../i18n/select-messages.js';
import {
  getDevelopmentLog,
  hasResponse,
  isRoutedContext,
  type RequestContext,
  type RoutedContext,
  reserveDownload,
} from '../application.js';
import { ListAddress } from './address.js';
import { Formats } from './formats.js';
import { badList, type Plan, planOf } from './plan.js';
import { applyMatchingRequest } from './selection/matching.js';
import { prepareAction } from './selection/prepare-action.js';
import {
  clearIfConsumed,
  consumeSelection,
  getSelectedKeys,
  getSelectionState,
  type SelectionState,
} from './selection/state.js';
import { loadPage, type Slice } from './source.js';
import type { CsvSettings, ListFilters, ListOptions, RowKey, Words } from './types.js';

/** What the tags need to render a list. Templates cannot reach a member that is named by a symbol. */
export const VIEW = Symbol('view');

export interface View extends Slice {
  readonly plan: Plan;
  readonly address: ListAddress;
  readonly words: Words;
  readonly formats: Formats;
  /** Set when the request asks for this list's export. */
  readonly csv: CsvSettings | undefined;
  /** Set if the list has bulk actions. */
  readonly selectionState: SelectionState | undefined;
  /** The form that owns the checkboxes and the navigation buttons, unless they are inside an `<al-form>`. */
  readonly formId?: string | undefined;
  /** Set by the tag that renders the filter form. */
  hasRenderedFilter: boolean;
}

export type SelectableView = View & { readonly selectionState: SelectionState };

export const isSelectable = (view: View): view is SelectableView => view.selectionState !== undefined;

/** One page of a list, which `<alx-list>` draws. */
export class ListPage<Row = object, Key extends RowKey = RowKey> {
  readonly rows: readonly Row[];
  /** From 1. */
  readonly page: number;
  /** How many rows match, or null if the list has no `count`. */
  readonly total: number | null;
  /** @internal */
  readonly [VIEW]: View;
  readonly #ctx: RoutedContext;

  /** @internal */
  constructor(view: View, ctx: RoutedContext) {
    this.#ctx = ctx;
    this.rows = view.rows as readonly Row[];
    this.page = view.page;
    this.total = view.total ?? null;
    this[VIEW] = view;
  }

  /**
   * Calls `run` with the keys of the selected rows, and returns its result. Call it in a page's action. The selection is
   * cleared, in earlier versions of the page too, unless `run` returns false or throws an error.
   * If the selection is empty, out of date or not yet confirmed, `run` is not called and the list shows why.
   *
   * @example approve: async (ctx) => (await listClaims(ctx)).withSelection((ids) => approveClaims(ids))
   */
  async withSelection<Result>(run: (keys: Key[]) => Result): Promise<Awaited<Result> | undefined> {
    const view = this[VIEW];
    const { request } = this.#ctx;
    if (request.getMethod() !== 'POST') throw badList(view.plan.caption, 'withSelection must be called in an action');
    if (!view.plan.key) throw badList(view.plan.caption, 'withSelection needs the options "actions" and "key"');
    // The user has lost the permission for every action since the page was rendered.
    if (!isSelectable(view)) return this.#ctx.forbidden();
    if (!(await prepareAction(this.#ctx, view))) return undefined;
    try {
      const result = await run(getSelectedKeys(view.selectionState) as Key[]);
      if (result !== false) consumeSelection(this.#ctx, view.selectionState);
      return result;
    } catch (error) {
      if (error instanceof Redirect) consumeSelection(this.#ctx, view.selectionState);
      throw error;
    }
  }
}

const NOTHING: Slice = { rows: [], page: 1, hasNext: false, total: undefined };
const NO_MATCH: Slice = { ...NOTHING, total: 0 };
const namesInUse = new WeakMap<object, Set<string>>();

function claimName(ctx: object, { name, caption }: Plan): void {
  const names = namesInUse.get(ctx) ?? new Set();
  if (names.has(name)) throw badList(caption, 'it shares its page with another list, so it needs a "name" of its own');
  namesInUse.set(ctx, names.add(name));
}

/** Types cannot tell, when a driver's rows have none. It is no error, since a key may be optional. */
function warnOfAbsentKeys(ctx: RoutedContext, { caption, columns }: Plan, { rows }: Slice): void {
  const log = getDevelopmentLog(ctx);
  if (!log || !rows[0]) return;
  for (const { key, isProperty } of columns) {
    if (!isProperty || rows.some((row) => key in row)) continue;
    log.warnOnce(`The rows of the list "${caption}" have no "${key}"${didYouMean(key, Object.keys(rows[0]))}`);
  }
}

async function load(ctx: RoutedContext, options: ListOptions<object>): Promise<View> {
  const builtInWords = selectMessages(ctx.language).list;
  const words = options?.words ? { ...builtInWords, ...options.words } : builtInWords;
  const formats = new Formats(ctx.locale, ctx.timeZone, words);
  const plan = planOf(options, words, formats, (text) => text && ctx._(text));
  claimName(ctx, plan);
  const address = new ListAddress(plan, ctx.currentUrl(), formats.timeZone);
  const { selection, hasInvalidFilter } = address;
  const csv = address.wantsExport && !hasInvalidFilter && ctx.request.getMethod() !== 'POST' ? plan.csv : undefined;
  // Only the template knows whether the list is shown, and how, so its tag supplies the download.
  if (csv) reserveDownload(ctx);
  const slice = hasResponse(ctx)
    ? NOTHING
    : hasInvalidFilter
      ? NO_MATCH
      : await loadPage(plan, selection, address.page);
  warnOfAbsentKeys(ctx, plan, slice);
  if (slice.page !== address.page && !hasInvalidFilter) address.problems.push({ messageKey: 'unknownPage' });
  const selectionState = plan.actions.length > 0 ? getSelectionState(ctx, plan.name) : undefined;
  if (selectionState) clearIfConsumed(ctx, selectionState);
  const view = { ...slice, plan, address, words, formats, csv, selectionState, hasRenderedFilter: false };
  if (isSelectable(view)) await applyMatchingRequest(view);
  return view;
}

/**
 * Loads the page of a list that the address asks for. Call it in a page's `data`.
 *
 * @example
 * const guests = await listFor(ctx, { caption: 'Guests', source: findGuests, columns: ['name', 'town'] });
 */
export function listFor<
  Row extends object = Record<string, never>,
  const Sort extends string = never,
  const Filters extends ListFilters = Record<never, never>,
  Key extends RowKey = RowKey,
>(ctx: RequestContext, options: ListOptions<Row, Sort, Filters, Key>): Promise<ListPage<Row, Key>> {
  if (!isRoutedContext(ctx))
    throw new ApplicationError('misuse', 'listFor takes the context of a page of createApp, and then the options');
  const loading = load(ctx, options as unknown as ListOptions<object>).then(
    (view) => new ListPage<Row, Key>(view, ctx),
  );
  // The tag awaits a list too, and until then a failure must not end the process.
  loading.catch(() => {});
  return loading;
}
