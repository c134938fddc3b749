import { randomBytes } from 'node:crypto';
import { Sealer, SecurityError, SessionExpired } from 'albatross-ts';
import * as fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';

const [OLD, NEW] = ['o'.repeat(32), 'n'.repeat(32)];
const scope = { purpose: 'state', binding: 'alice' };
const sealer = new Sealer(NEW);
const compressing = new Sealer(NEW, { compress: true });
const damaged = expect.objectContaining({ name: 'SecurityError', code: 'damaged-state', status: 400 });

afterEach(() => vi.useRealTimers());

test('any text comes back, and its sealed form needs no escaping', async () => {
  const property = fc.property(fc.string({ unit: 'binary' }), fc.constantFrom(1, 500), (piece, times) => {
    for (const each of [sealer, compressing]) {
      const sealed = each.seal(piece.repeat(times), scope, 60);
      expect(sealed).toMatch(/^1\.[\w-]+$/);
      expect(new Sealer(NEW).open(sealed, scope)).toBe(piece.repeat(times));
    }
  });
  await fc.assert(property, { seed: 1 });
});

test('the text cannot be read, and sealing it again gives something else', () => {
  const sealed = Array.from({ length: 1000 }, () => sealer.seal('salary', scope, 60));
  expect(new Set(sealed.map((text) => text.slice(0, 18))).size).toBe(1000);
  expect(Buffer.from(sealed[0].slice(2), 'base64url').includes('salary')).toBe(false);
});

test('S12: every change of one character, and every cut, is refused as damage', () => {
  const sealed = sealer.seal('{"admin":false}', scope, 60);
  for (let index = 0; index < sealed.length; index++) {
    const [before, after] = [sealed.slice(0, index), sealed.slice(index + 1)];
    const flipped = String.fromCharCode(sealed.charCodeAt(index) ^ 1);
    for (const text of [before, before + after, before + flipped + after, `${before} ${sealed.slice(index)}`]) {
      expect(() => sealer.open(text, scope)).toThrow(damaged);
    }
  }
});

test('whatever is presented is refused with a SecurityError', async () => {
  const boxes = fc
    .uint8Array({ maxLength: 80, size: 'max' })
    .map((box) => `1.${Buffer.from(box).toString('base64url')}`);
  const property = fc.property(fc.oneof(fc.anything(), boxes), (sealed) => {
    expect(() => sealer.open(sealed, scope)).toThrow(SecurityError);
  });
  await fc.assert(property, { seed: 2, numRuns: 500 });
});

test.each([
  { purpose: 'state', binding: 'bob' },
  { purpose: 'state' },
  { purpose: 'form', binding: 'alice' },
  { purpose: 'statea', binding: 'lice' },
])('S12: does not open as %o', (another) => {
  expect(() => sealer.open(sealer.seal('text', scope, 60), another)).toThrow(damaged);
});

test('an old text has expired, but an old forgery is damaged', () => {
  vi.useFakeTimers();
  const [sealed, lasting] = [sealer.seal('text', scope, 60), sealer.seal('text', scope, Number.POSITIVE_INFINITY)];
  vi.advanceTimersByTime(59_999);
  expect(sealer.open(sealed, scope)).toBe('text');
  vi.advanceTimersByTime(1);
  expect(() => sealer.open(sealed, scope)).toThrow(SessionExpired);
  expect(() => new Sealer(OLD).open(sealed, scope)).toThrow(damaged);
  expect(sealer.open(lasting, scope)).toBe('text');
});

test('S6: a list of secrets seals with the first and opens with any', () => {
  const rotating = new Sealer([NEW, Buffer.from(OLD)]);
  expect(rotating.open(new Sealer(OLD).seal('old', scope, 60), scope)).toBe('old');
  expect(sealer.open(rotating.seal('new', scope, 60), scope)).toBe('new');
});

test.each([['x'.repeat(31)], [undefined], [[]], [[NEW, 'short']], [1e40]])('%j is no secret', (secret) => {
  expect(() => new Sealer(secret)).toThrow(/at least 32 bytes.*make one with/);
});

test('compresses long text only if told to, and opens it either way', () => {
  const text = 'row '.repeat(5000);
  const compressed = compressing.seal(text, scope, 60);
  expect(compressed.length).toBeLessThan(500);
  expect(sealer.open(compressed, scope)).toBe(text);
  expect(sealer.seal(text, scope, 60).length).toBeGreaterThan(text.length);
});

test('the sealed length depends only on the byte length of the text', async () => {
  const property = fc.property(fc.stringMatching(/^[a-z]{1,20}$/), fc.integer({ min: 1, max: 2000 }), (word, count) => {
    const repetitive = word.repeat(count);
    const random = randomBytes(repetitive.length).toString('hex').slice(0, repetitive.length);
    expect(sealer.seal(repetitive, scope, 60)).toHaveLength(sealer.seal(random, scope, 60).length);
  });
  await fc.assert(property, { seed: 3 });
});

test('S9: limits hold before and after compression, on sealing and on opening', () => {
  const small = new Sealer(NEW, { maxBytes: 10_000, maxSealedBytes: 2000, compress: true });
  const [repetitive, random] = ['x'.repeat(10_001), randomBytes(3000).toString('hex')];
  expect(small.open(small.seal(repetitive.slice(1), scope, 60), scope)).toHaveLength(10_000);
  expect(() => small.seal(repetitive, scope, 60)).toThrow(/10001 bytes and the limit is 10000/);
  expect(() => small.seal(random, scope, 60)).toThrow(/\d+ bytes and the limit is 2000/);
  for (const text of [repetitive, random]) {
    const tooLarge = expect.objectContaining({ code: 'limit-exceeded', status: 413 });
    expect(() => small.open(compressing.seal(text, scope, 60), scope)).toThrow(tooLarge);
  }
});
