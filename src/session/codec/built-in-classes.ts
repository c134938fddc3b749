import { CalendarDate } from '../../calendar/calendar-date.js';
import { Markup } from '../../text/markup.js';
import { registerClass } from './registry.js';
import { registerRuntimeClasses } from './runtime-classes.js';
import { registerTemporalClasses } from './temporal-classes.js';

const toBase64 = ({ buffer, byteOffset, byteLength }: ArrayBufferView): string =>
  Buffer.from(buffer, byteOffset, byteLength).toString('base64');

/** Copies, because a small Buffer is a view of a pool that holds other data too. */
function fromBase64(text: string): ArrayBuffer {
  if (typeof text !== 'string') throw new TypeError('bytes are stored as text');
  return new Uint8Array(Buffer.from(text, 'base64')).buffer;
}

function registerBinaryClasses(): void {
  const views: (new (buffer: ArrayBuffer) => ArrayBufferView)[] = [
    Uint8Array,
    Uint8ClampedArray,
    Uint16Array,
    Uint32Array,
    Int8Array,
    Int16Array,
    Int32Array,
    Float16Array,
    Float32Array,
    Float64Array,
    BigInt64Array,
    BigUint64Array,
    DataView,
  ];
  for (const view of views) {
    registerClass(view, {
      name: `js:${view.name}`,
      save: toBase64,
      revive: (text, type) => Reflect.construct(view, [fromBase64(text)], type),
    });
  }
  registerClass(Buffer, { name: 'js:Buffer', save: toBase64, revive: (text) => Buffer.from(fromBase64(text)) });
  registerClass(ArrayBuffer, {
    name: 'js:ArrayBuffer',
    save: (buffer) => toBase64(new Uint8Array(buffer)),
    revive: fromBase64,
  });
}

let registered = false;

/** Runs at the first use of the codec, so that a program which only renders templates does not pay for it. */
export function registerBuiltInClasses(): void {
  if (registered) return;
  registered = true;
  // A test's fake clock gives Date another name.
  for (const [name, type] of Object.entries({ Array, Map, Set, Date }))
    registerClass<object>(type, { name: `js:${name}` });
  registerBinaryClasses();
  registerTemporalClasses();
  registerClass(RegExp, {
    name: 'js:RegExp',
    save: ({ source, flags }) => [source, flags] as const,
    revive: ([source, flags], type) => Reflect.construct(RegExp, [source, flags], type),
  });
  for (const base of [URL, URLSearchParams, Markup]) {
    registerClass<object, string>(base, {
      name: base === Markup ? 'al:Markup' : `js:${base.name}`,
      save: String,
      revive: (text, type) => Reflect.construct(base, [text], type),
    });
  }
  registerClass(CalendarDate, { name: 'al:CalendarDate', save: String, revive: (text) => CalendarDate.from(text) });
  registerRuntimeClasses();
}
