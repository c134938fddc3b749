import { asText, natives, toList, truthy, ValueError } from '../../values/index.js';
import { PyModule } from '../module.js';
import { defineRecord } from '../record.js';
import {
  credentialsIn,
  hostnameIn,
  joinUrls,
  type Parsed,
  parseUrl,
  portIn,
  type Split,
  splitUrl,
  unparseUrl,
  unsplitUrl,
} from './addresses.js';
import { quotingFunctions } from './quoting.js';

const textOf = (value: unknown): string => asText(value ?? '', 'a URL or one of its parts');

function partsOf<Parts extends string[]>(given: unknown, count: Parts['length']): Parts {
  const parts = toList(given).map(textOf);
  if (parts.length !== count) throw new ValueError(`expected ${count} parts of a URL, got ${parts.length}`);
  return parts as Parts;
}

const unsplit = (parts: unknown): string => unsplitUrl(partsOf<Split>(parts, 5));
const unparse = (parts: unknown): string => unparseUrl(partsOf<Parsed>(parts, 6));

function addressMembers(join: (parts: unknown) => string): object {
  const netlocOf = (record: object): string => textOf((record as unknown[])[1]);
  return {
    get username(): unknown {
      return credentialsIn(netlocOf(this))[0];
    },
    get password(): unknown {
      return credentialsIn(netlocOf(this))[1];
    },
    get hostname(): unknown {
      return hostnameIn(netlocOf(this));
    },
    get port(): unknown {
      return portIn(netlocOf(this));
    },
    geturl(): string {
      return join(this);
    },
  };
}

export function urllibParseModule(): PyModule {
  const split = defineRecord('SplitResult', ['scheme', 'netloc', 'path', 'query', 'fragment'], {
    members: addressMembers(unsplit),
  });
  const parsed = defineRecord('ParseResult', ['scheme', 'netloc', 'path', 'params', 'query', 'fragment'], {
    members: addressMembers(unparse),
  });
  const defragged = defineRecord('DefragResult', ['url', 'fragment']);
  return new PyModule(
    'urllib.parse',
    { SplitResult: split.type, ParseResult: parsed.type, DefragResult: defragged.type },
    natives({
      ...quotingFunctions(),
      'urlsplit(url, scheme=, allow_fragments=)': (url, scheme, fragments = true) =>
        split.make(splitUrl(textOf(url), textOf(scheme), truthy(fragments))),
      'urlparse(url, scheme=, allow_fragments=)': (url, scheme, fragments = true) =>
        parsed.make(parseUrl(textOf(url), textOf(scheme), truthy(fragments))),
      'urlunsplit(components)': unsplit,
      'urlunparse(components)': unparse,
      'urljoin(base, url, allow_fragments=)': (base, url, fragments = true) =>
        joinUrls(textOf(base), textOf(url), truthy(fragments)),
      'urldefrag(url)': (url) => {
        if (!textOf(url).includes('#')) return defragged.make([url, '']);
        const parts = parseUrl(textOf(url), '', true);
        return defragged.make([unparse(parts.with(5, '')), parts[5]]);
      },
    }),
  );
}
