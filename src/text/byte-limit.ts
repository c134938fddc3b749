/** A limit that is a multiple of 1024 was written in binary units. Users know both kinds as kB and MB. */
const getBase = (byteCount: number): number => (byteCount % 1024 === 0 && byteCount % 1e6 !== 0 ? 1024 : 1000);

/** Returns `byteCount` in MB, to three significant digits. */
export const toMegabytes = (byteCount: number): number => Number((byteCount / getBase(byteCount) ** 2).toPrecision(3));

/** Formats a limit for users, such as "5 MB". It is rounded down, so that a file of the stated size is accepted. */
export function formatByteLimit(byteCount: number, language = 'en'): string {
  const exponent = byteCount < 1e3 ? 0 : byteCount < 1e6 ? 1 : 2;
  return (byteCount / getBase(byteCount) ** exponent).toLocaleString(language, {
    style: 'unit',
    unit: ['byte', 'kilobyte', 'megabyte'][exponent],
    unitDisplay: exponent === 0 ? 'long' : 'short',
    maximumFractionDigits: 1,
    roundingMode: 'floor',
  });
}
