// Lets the reloader through a page's Content-Security-Policy, and nothing else, so that the policy is still tried out.

export const nonceIn = (text: string): string | undefined => /'nonce-([\w+/=-]+)'/.exec(text)?.[1];

type Directives = Map<string, string[]>;

function parse(policy: string): Directives {
  const directives: Directives = new Map();
  for (const [name, ...sources] of policy.split(';').map((directive) => directive.trim().split(/\s+/))) {
    if (name && !directives.has(name.toLowerCase())) directives.set(name.toLowerCase(), sources);
  }
  return directives;
}

/** Adds a source to the first of `names`, which starts as a copy of the directive that it falls back on. */
function allow(directives: Directives, names: [string, ...string[]], sourceFor: (sources: string[]) => string): void {
  const sources = names.map((name) => directives.get(name)).find(Boolean);
  if (!sources || sources.includes(sourceFor(sources))) return;
  directives.set(names[0], [...sources.filter((source) => !/^'none'$/i.test(source)), sourceFor(sources)]);
}

/** A nonce would turn `'unsafe-inline'` off, unless something has done so already. */
const takesNonce = (sources: string[]): boolean =>
  !sources.includes("'unsafe-inline'") || sources.some((source) => /^'(?:nonce-|sha\d+-|strict-dynamic)/.test(source));

/** `folder` is the host and path from which the reloader is served. A header may hold several policies. */
export function admitReloader(header: string, nonce: string, folder: string): string {
  const policies = header.split(',').map((policy) => {
    const directives = parse(policy);
    allow(directives, ['script-src-elem', 'script-src', 'default-src'], (sources) =>
      takesNonce(sources) ? `'nonce-${nonce}'` : folder,
    );
    allow(directives, ['connect-src', 'default-src'], (sources) => (sources.includes("'self'") ? "'self'" : folder));
    return Array.from(directives, (directive) => directive.flat().join(' ')).join('; ');
  });
  return policies.join(', ');
}
