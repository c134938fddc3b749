import { isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import { ApplicationError, decodeState, encodeState, Markup, markup, registerClass } from 'albatross-ts';
import { CalendarDate } from 'albatross-ts/calendar';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';

const copy = (value) => decodeState(encodeState(value));
const unstorable = (text) =>
  expect.objectContaining({ code: 'unstorable-value', message: expect.stringContaining(text) });

describe('S10: values', () => {
  test.each([
    [undefined],
    [new CalendarDate(987, 2, 28)],
    [[Number.NaN, -0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, -(2n ** 80n), '\ud800']],
    [{ missing: undefined, toJSON: 1, constructor: 2, 7: [] }],
    [new Map([[{ key: 1 }, new Set([new Date(5), undefined])]])],
    [[Buffer.from('bytes').subarray(1), new Uint8Array([1, 2]), new Float64Array([0.5]), new ArrayBuffer(3)]],
    [[/a\/b/giu, new URL('https://example.invalid/?a=1'), new URLSearchParams('a=1&a=2')]],
    [Object.assign(Object.create(null), { a: 1 })],
    [Object.assign(new Array(4), { 1: 'only' })],
    [[['$', 0], ['$', 'hole'], ['$js:Date', 0, 1], ['$5.00'], Object.assign(['$'], { 2: 1 })]],
  ])('%o comes back', (value) => {
    expect(isDeepStrictEqual(copy(value), value)).toBe(true);
  });

  test('an invalid date stays invalid, and trusted markup stays trusted', () => {
    const [date, html] = copy([new Date(Number.NaN), markup('<b>')]);
    expect([date.getTime(), html instanceof Markup, String(html)]).toEqual([Number.NaN, true, '<b>']);
  });

  test('plain data from another realm comes back as plain data', () => {
    expect(
      isDeepStrictEqual(copy(runInNewContext('({ rows: [{ a: undefined }] })')), { rows: [{ a: undefined }] }),
    ).toBe(true);
  });

  test('any mixture comes back, gives the same text again, and is left unchanged', async () => {
    const every = { withBigInt: true, withDate: true, withMap: true, withSet: true, withNullPrototype: true };
    const key = fc.oneof(fc.string(), fc.constantFrom('__proto__', '$', '0'));
    const values = fc.anything({ ...every, withTypedArray: true, key, maxDepth: 4 });
    const property = fc.property(values, (value) => {
      const before = fc.stringify(value);
      const text = encodeState(value);
      expect(fc.stringify(decodeState(text))).toBe(before);
      expect(encodeState(decodeState(text))).toBe(text);
      expect(fc.stringify(value)).toBe(before);
    });
    await fc.assert(property, { seed: 10, numRuns: 500 });
  });

  test('any graph keeps its shape', async () => {
    class Vertex {}
    registerClass(Vertex);
    const makers = [() => [], () => ({}), () => new Map(), () => new Vertex()];
    const link = (from, key, to) => (from instanceof Map ? from.set(key, to) : Reflect.set(from, key, to));
    const follow = (from, key) => (from instanceof Map ? from.get(key) : from[key]);
    const nodes = fc.array(fc.tuple(fc.constantFrom(...makers), fc.array(fc.nat())), { minLength: 1 });
    const property = fc.property(nodes, (plan) => {
      const graph = plan.map(([make]) => make());
      const edges = plan.flatMap(([, targets], from) => targets.map((to, key) => [from, key, to % plan.length]));
      for (const [from, key, to] of edges) link(graph[from], key, graph[to]);
      const back = copy(graph);
      expect(back.map((node) => node.constructor)).toEqual(graph.map((node) => node.constructor));
      expect(new Set(back).size).toBe(graph.length);
      expect(edges.every(([from, key, to]) => follow(back[from], key) === back[to])).toBe(true);
    });
    await fc.assert(property, { seed: 11, numRuns: 300 });
  });

  test.each([
    [{ cart: [{ total() {} }] }, 'locals.cart[0].total: it is a function'],
    [{ 'a b': new Map([['k', Symbol()]]) }, 'locals["a b"].get("k"): it is a symbol'],
    [{ tags: new Set([1, Promise.resolve()]) }, 'locals.tags.values()[1]: it is a Promise'],
    [{ user: new (class Visitor {})() }, 'locals.user: its class is not registered; call registerClass(Visitor)'],
    [{ rows: [1].values() }, 'locals.rows: it is [object Array Iterator]'],
    [{ rows: new Array(4e9) }, 'empty places'],
    [Object.defineProperty({}, 'size', { enumerable: true, get: () => null.x }), 'locals.size: Cannot read'],
  ])('what cannot be stored fails with its path (%#)', (value, message) => {
    expect(() => encodeState(value, 'locals')).toThrow(unstorable(message));
  });

  test.each([(inner) => [inner], (inner) => new Map([[1, inner]]), (inner) => ({ __proto__: null, inner })])(
    'nesting is limited to what can be read again (%#)',
    (wrap) => {
      const nested = (depth) => Array.from({ length: depth }).reduce(wrap, undefined);
      expect(encodeState(copy(nested(1000)))).toBe(encodeState(nested(1000)));
      expect(() => encodeState(nested(1001))).toThrow(unstorable('nested more than 1000 deep'));
    },
  );
});

describe('S10: classes', () => {
  test('come back without running constructors or setters', () => {
    let calls = 0;
    class Room {
      constructor() {
        calls++;
        Object.defineProperty(this, 'name', { value: 'Attic', enumerable: true });
      }
      set name(_) {
        calls++;
      }
    }
    registerClass(Room);
    const room = copy(new Room());
    expect([room instanceof Room, room.name, calls]).toEqual([true, 'Attic', 1]);
  });

  test('subclasses of built-in containers keep contents and properties', () => {
    const subclass = (base) => {
      class Labelled extends base {
        label = this;
      }
      registerClass(Labelled, { name: `Labelled${base.name}` });
      return Labelled;
    };
    const values = [
      subclass(Array).of('$', 2),
      new (subclass(Map))([[1, 2]]),
      new (subclass(Set))([1]),
      new (subclass(Date))(7),
      new (subclass(Error))('refused'),
    ];
    expect(isDeepStrictEqual(copy(values), values)).toBe(true);
  });

  test('#private state needs hooks, which subclasses inherit and cycles pass through', () => {
    class Account {
      #entries = [];
      get entries() {
        return this.#entries;
      }
    }
    class Savings extends Account {}
    registerClass(Account);
    expect(() => encodeState([new Account()])).toThrow(unstorable('state[0]: Account has #private fields'));

    registerClass(Account, { save: (it) => it.entries, restore: (it, entries) => it.entries.push(...entries) });
    registerClass(Savings);
    const savings = new Savings();
    savings.entries.push(5, savings);
    const back = copy(savings);
    expect(back).toBeInstanceOf(Savings);
    expect(back.entries[0]).toBe(5);
    expect(back.entries[1]).toBe(back);
  });

  test('a subclass may be registered first, but #private state of its own needs hooks of its own', () => {
    class Base {}
    class Early extends Base {}
    class Secretive extends Base {
      #code = 1;
      reveal = () => this.#code;
    }
    registerClass(Early);
    registerClass(Secretive);
    registerClass(Base, { save: () => 'hooked', restore: (it, state) => Object.assign(it, { state }) });
    expect(copy(new Early()).state).toBe('hooked');
    expect(() => encodeState(new Secretive())).toThrow(unstorable('Secretive has #private fields'));
  });

  test('#private methods exist only on an instance that its constructor made', () => {
    class Doubler {
      value = 1;
      #twice() {
        return this.value * 2;
      }
      result() {
        return this.#twice();
      }
    }
    const doubler = Object.assign(new Doubler(), { value: 4 });
    registerClass(Doubler);
    expect(() => encodeState(doubler)).toThrow(unstorable('#private methods; give registerClass a "create" hook'));
    registerClass(Doubler, { create: () => new Doubler() });
    expect(copy(doubler).result()).toBe(8);
  });

  test('a class that the engine keeps state for is refused', () => {
    class Cache extends WeakMap {}
    registerClass(Cache);
    expect(() => encodeState(new Cache())).toThrow(unstorable('WeakMap keeps its state'));
  });

  test('`revive` keeps identity, and a cycle through it fails on saving', () => {
    class Frozen {
      constructor(parts) {
        this.parts = parts;
        Object.freeze(this);
      }
    }
    registerClass(Frozen, { save: (it) => it.parts, revive: (parts) => new Frozen(parts) });
    const value = new Frozen([1]);
    const [first, second] = copy([value, value]);
    expect([first === second, Object.isFrozen(first), first.parts]).toEqual([true, true, [1]]);
    value.parts.push(value);
    expect(() => encodeState(value)).toThrow(unstorable('state[1]: it leads back'));
  });

  test('a name outlasts renaming and reloading, and is not taken by accident', () => {
    class Basket {}
    class Trolley {}
    registerClass(Basket, { name: 'shop.basket' });
    const text = encodeState(new Basket());
    expect(() => registerClass(Trolley, { name: 'shop.basket' })).toThrow('two classes have the name "shop.basket"');
    registerClass(Trolley, { name: 'shop.basket', replace: true });
    registerClass(Trolley, { name: 'shop.trolley' });
    expect(decodeState(text)).toBeInstanceOf(Trolley);
    expect(encodeState(decodeState(text))).toContain('shop.trolley');
  });

  test('mistakes in registering are explained', () => {
    expect(() => registerClass({})).toThrow('takes a class');
    expect(() => registerClass(class {})).toThrow('needs the "name" option');
    expect(() => registerClass(class Half {}, { save: () => 1 })).toThrow('"save" together with');
  });
});

describe('reading', () => {
  test('names a class that is not registered', () => {
    const unknown = expect.objectContaining({ name: 'UnknownStoredClass', className: 'Gone' });
    expect(() => decodeState('1g["$Gone",0]')).toThrow(unknown);
  });

  test('"__proto__" is a key like any other', () => {
    class Target {}
    registerClass(Target);
    const fields = '{"__proto__":["$js:Map",0],"constructor":{"prototype":{"polluted":1}}}';
    const [plain, instance] = decodeState(`1g[${fields},["$Target",${fields}]]`);
    expect(Object.getPrototypeOf(plain)).toBe(Object.prototype);
    expect(Object.getPrototypeOf(instance)).toBe(Target.prototype);
    expect(Object.keys(instance)).toEqual(['__proto__', 'constructor']);
    expect([{}.polluted, new Target().polluted]).toEqual([undefined, undefined]);
  });

  test('any text gives a value or bad-data', async () => {
    const names = ['Map', 'Set', 'Date', 'Array', 'null', 'RegExp', 'URL', 'Buffer', 'Float64Array'];
    const runtimeTags = ['$py:tuple', '$py:dict', '$py:datetime', '$py:timedelta', '$py:deque', '$al:ListIterator'];
    const tag = fc.constantFrom('$', '$__proto__', ...names.map((name) => `$js:${name}`), ...runtimeTags);
    const { node } = fc.letrec((tie) => ({
      node: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(0, 1, 2, -1, 4e9, null, 'hole', 'NaN', '1n', 'n', 'length', '('),
        fc.tuple(tag, fc.array(tie('node'), { maxLength: 3 })).map(([first, rest]) => [first, ...rest]),
        fc.array(tie('node'), { maxLength: 3 }),
        fc.dictionary(fc.constantFrom('__proto__', 'length', 'size', 'a'), tie('node')),
      ),
    }));
    const graphs = node.map((value) => `1g${JSON.stringify(value)}`);
    const cut = fc.tuple(graphs, fc.nat(40)).map(([text, at]) => text.slice(0, at) + text.slice(at + 1));
    const property = fc.property(fc.oneof(graphs, graphs, cut, fc.string()), (text) => {
      try {
        decodeState(text);
      } catch (error) {
        return error instanceof ApplicationError && error.code === 'bad-data';
      }
      return true;
    });
    const examples = [[`1g${'['.repeat(1e5)}${']'.repeat(1e5)}`], ['2j{}']];
    await fc.assert(property, { seed: 12, numRuns: Number(process.env.FUZZ_RUNS ?? 3000), examples });
  });
});
