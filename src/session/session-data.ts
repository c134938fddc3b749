// The data that is given to a store. Version 3 is written, and every version is read:
//
//   1<branch list>\n<state>
//   2<branch list>\n<submissions>\n<state>
//   3 <secret id> <length of the ledger>\n<ledger><state>
//
// A `LedgerStore` keeps the ledger apart from the data, and appends the keys of started submissions to it:
//
//   1<branch list>\n<submissions>\n<started keys>

export interface SessionData {
  /** Identifies the secret of the application that owns the session; `''` if unknown. */
  readonly secretId: string;
  /** The encoded ledger, if it is stored with the data. */
  readonly inlineLedger: string;
  readonly state: string;
}

/** What only a request that holds the lock reads and writes. */
export interface Ledger {
  readonly branchList: string;
  /** One line that describes the completed submissions. */
  readonly submissions: string;
  /** The concatenated keys of the submissions that were started and have no recorded outcome. */
  readonly startedKeys: string;
}

export const EMPTY_LEDGER: Ledger = { branchList: '', submissions: '', startedKeys: '' };

const HEADER = /^3 ([0-9a-f]*) (\d+)\n/;
const INLINE_LEDGER_HEADER = /^(?:1((?: [0-9a-f]{32}\*?)*)|2((?: [0-9a-f]{32}[*?!~]?)*)\n([^\n]*))\n/;

export const formatSessionData = ({ secretId, inlineLedger, state }: SessionData): string =>
  `3 ${secretId} ${inlineLedger.length}\n${inlineLedger}${state}`;

export function formatLedger({ branchList, submissions, startedKeys }: Ledger): string {
  return branchList || submissions || startedKeys ? `1${branchList}\n${submissions}\n${startedKeys}` : '';
}

/** Returns undefined for data that is damaged or in a later format. */
export function parseSessionData(data: string): SessionData | undefined {
  const header = HEADER.exec(data);
  if (header) {
    const stateStart = header[0].length + Number(header[2]);
    const inlineLedger = data.slice(header[0].length, stateStart);
    return { secretId: header[1] as string, inlineLedger, state: data.slice(stateStart) };
  }
  const match = INLINE_LEDGER_HEADER.exec(data);
  if (!match) return undefined;
  const ledger = { branchList: match[1] ?? match[2] ?? '', submissions: match[3] ?? '', startedKeys: '' };
  return { secretId: '', inlineLedger: formatLedger(ledger), state: data.slice(match[0].length) };
}

/** Until it is first replaced, `separateLedger` has only appended keys. Returns undefined for a later format. */
export function parseLedger(inlineLedger: string, separateLedger = ''): Ledger | undefined {
  const text = separateLedger.includes('\n') ? separateLedger : (inlineLedger || '1\n\n') + separateLedger;
  const [header = '', submissions = '', startedKeys = ''] = text.split('\n');
  return header[0] === '1' ? { branchList: header.slice(1), submissions, startedKeys } : undefined;
}
