import { memoizeText } from './memoize-text.js';

/** `vesselName` and `vessel_name` are "Vessel name". Capitals that stand together stay, and `customerId` is "Customer ID". */
export const labelFor: (key: string) => string = memoizeText((key) =>
  key
    .replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=\p{Ll})(?=\d)|[_.\s-]+/gu, ' ')
    .trim()
    .replace(/(?<= )\p{Lu}(?=\p{Ll})/gu, (capital) => capital.toLowerCase())
    .replace(/(?<=^| )id(?= |$)/g, 'ID')
    .replace(/^./u, (first) => first.toUpperCase()),
);
