import { asText, lengthOf, natives } from '../values/index.js';
import { PyModule, systemNatives } from './module.js';
import { defineRecord } from './record.js';

/** Only the two methods, and not Node's stream. */
function writer(name: 'stdout' | 'stderr', isAllowed: boolean): object {
  const methods = systemNatives(`sys.${name}`, isAllowed, {
    'write(text)': (given) => {
      const text = asText(given, 'write() argument');
      process[name].write(text);
      return lengthOf(text);
    },
    'flush()': () => null,
  });
  return Object.freeze(new PyModule(`sys.${name}`, methods));
}

export function sysModule(system: boolean): PyModule {
  const version = defineRecord('sys.version_info', ['major', 'minor', 'micro', 'releaselevel', 'serial']);
  return new PyModule(
    'sys',
    {
      version: '3.11.0 (albatross-ts)',
      version_info: version.make([3, 11, 0, 'final', 0]),
      hexversion: 0x030b00f0,
      maxsize: 2n ** 63n - 1n,
      maxunicode: 0x10ffff,
      platform: process.platform,
      stderr: writer('stderr', true),
      stdout: writer('stdout', system),
      /** Templates append to it before they import. Nothing searches it. */
      get path(): string[] {
        return [];
      },
    },
    natives({ 'getdefaultencoding()': () => 'utf-8', 'getfilesystemencoding()': () => 'utf-8' }),
  );
}
