import { asIndex, type Body, natives } from '../../values/index.js';
import { PyModule } from '../module.js';

const FILE_KINDS = {
  FIFO: 0o010000,
  CHR: 0o020000,
  DIR: 0o040000,
  BLK: 0o060000,
  REG: 0o100000,
  LNK: 0o120000,
  SOCK: 0o140000,
};
const KIND_BITS = 0o170000;
const FIELDS = ['MODE', 'INO', 'DEV', 'NLINK', 'UID', 'GID', 'SIZE', 'ATIME', 'MTIME', 'CTIME'];

export function statModule(): PyModule {
  const constants: Record<string, number> = Object.fromEntries(FIELDS.map((field, index) => [`ST_${field}`, index]));
  for (const [who, shift] of Object.entries({ USR: 6, GRP: 3, OTH: 0 })) {
    for (const [right, bit] of Object.entries({ R: 4, W: 2, X: 1 })) constants[`S_I${right}${who}`] = bit << shift;
  }
  const tests: Record<string, Body> = {};
  for (const [kind, bits] of Object.entries(FILE_KINDS)) {
    constants[kind === 'FIFO' ? 'S_IFIFO' : `S_IF${kind}`] = bits;
    tests[`S_IS${kind}(mode)`] = (mode) => (asIndex(mode) & KIND_BITS) === bits;
  }
  return new PyModule(
    'stat',
    { ...constants, S_IRWXU: 0o700, S_IRWXG: 0o070, S_IRWXO: 0o007, S_IREAD: 0o400, S_IWRITE: 0o200, S_IEXEC: 0o100 },
    natives({
      ...tests,
      'S_IMODE(mode)': (mode) => asIndex(mode) & 0o7777,
      'S_IFMT(mode)': (mode) => asIndex(mode) & KIND_BITS,
    }),
  );
}
