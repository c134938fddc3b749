import type { Client } from '../../../python/modules/index.js';
import { isNone, repr, str, ValueError } from '../../../python/values/index.js';
import { identityOf } from '../../../python/values/keys.js';
import type { Place } from '../../../render/mode.js';
import type { Output } from '../../../render/output.js';
import type { Unit } from '../../../render/unit.js';
import { BoundedCache } from '../../../text/bounded-cache.js';

/** Bounds the regions with an `id`, and the texts of one region, since both can come from data. */
const MAX_ENTRY_COUNT = 10_000;
/** In characters, for the per-session texts of all regions together. */
const MAX_PRIVATE_LENGTH = 16 * 2 ** 20;
/** What an entry costs besides its text, so that empty texts are bounded too. */
const ENTRY_OVERHEAD_LENGTH = 256;
const SECONDS: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };
/** The `repr` of a value that does not show its contents, and so is the same for different users. */
const OPAQUE_REPR = /<(?:[\w$.]+ object|function [^>]*)>/;

interface Entry {
  readonly text: string;
  readonly expiresAt: number;
}

class Region {
  readonly sharedTexts = new BoundedCache<string, Entry>(MAX_ENTRY_COUNT);
  /** Set once a text has depended on a session. The body may be what reads it, which a lookup cannot foresee. */
  isPrivate = false;
}

const privateTexts = new BoundedCache<string, Entry>(
  MAX_PRIVATE_LENGTH,
  ({ text }) => text.length + ENTRY_OVERHEAD_LENGTH,
);

/** One use of a cached region. */
export class CacheSlot {
  readonly #region: Region;
  /** Undefined if the text cannot be cached. */
  readonly #variant: string | undefined;
  readonly #client: Client | undefined;
  readonly #isPerSession: boolean;
  readonly #initialFormCount: number | undefined;

  constructor(region: Region, variant: string | undefined, client: Client | undefined, isPerSession: boolean) {
    this.#region = region;
    this.#variant = variant;
    this.#client = client;
    this.#isPerSession = isPerSession;
    this.#initialFormCount = client?.getFormCount();
  }

  get text(): string | undefined {
    const [cache, key] = this.#locateEntry();
    const entry = cache?.get(key);
    return entry && Date.now() < entry.expiresAt ? entry.text : undefined;
  }

  /** Without a timer, or with one of zero, the text does not expire. A text that has a form is not stored. */
  store(text: string, timer: unknown): void {
    const [, count, unit = 'm'] = /^(\d+(?:\.\d*)?|\.\d+)([smhdw])?$/.exec(isNone(timer) ? '0' : str(timer)) ?? [];
    if (count === undefined) throw new ValueError(`${repr(timer)} is not an interval such as 30s, 5m, 2h, 1d or 1.5w`);
    if (this.#client?.getFormCount() !== this.#initialFormCount) return;
    const expiresAt = Date.now() + (Number(count) * (SECONDS[unit] as number) * 1000 || Number.POSITIVE_INFINITY);
    const [cache, key] = this.#locateEntry();
    cache?.set(key, { text, expiresAt });
  }

  #locateEntry(): [cache: BoundedCache<string, Entry> | undefined, key: string] {
    const region = this.#region;
    const sessionKey = this.#isPerSession ? this.#client?.getCacheKey(region.isPrivate) : undefined;
    if (this.#variant === undefined || sessionKey === null) return [undefined, ''];
    if (sessionKey === undefined) return [region.sharedTexts, this.#variant];
    region.isPrivate = true;
    return [privateTexts, `${identityOf(region)}\0${sessionKey}\0${this.#variant}`];
  }
}

interface Store<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

function getOrCreate<Key, Value>(store: Store<Key, Value>, key: Key, create: () => Value): Value {
  const value = store.get(key) ?? create();
  store.set(key, value);
  return value;
}

const createRegion = (): Region => new Region();

/** What `#cache` and `$*name` have stored for one template object. */
export class Caches {
  #unnamed = new WeakMap<Unit, Map<number, Region>>();
  readonly #named = new BoundedCache<string, Region>(MAX_ENTRY_COUNT);

  /** A method's text differs with the `place` in the HTML that it is rendered for. */
  getSlot(unit: Unit, site: number, place: Place, id: unknown, varyBy: unknown, output: Output): CacheSlot {
    const region = isNone(id)
      ? getOrCreate(
          getOrCreate(this.#unnamed, unit, () => new Map<number, Region>()),
          site,
          createRegion,
        )
      : getOrCreate(this.#named, str(id), createRegion);
    // Regions that share an id share their text, unless each has been escaped for where it stands.
    const position = unit.environment.escape === 'context' ? `${unit.source.filename} ${site} ${place}` : '';
    const { client } = output;
    const translations = output.translations?.();
    const varyKey = repr(varyBy);
    const variant = `${position}\0${translations && identityOf(translations)}\0${client?.getTimeZone()}\0${varyKey}`;
    return new CacheSlot(region, OPAQUE_REPR.test(varyKey) ? undefined : variant, client, isNone(varyBy));
  }

  refresh(id?: string): void {
    if (id !== undefined) this.#named.delete(id);
    else {
      this.#named.clear();
      this.#unnamed = new WeakMap();
    }
  }
}
