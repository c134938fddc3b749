// Creates the messages that are translated later, by key, when the language of the request is known.
import type { KeyedMessage } from '../errors/keyed-message.js';
import { fillPlaceholders } from '../text/placeholders.js';
import { ENGLISH, type Messages } from './messages/en.js';

type English = typeof ENGLISH;

type MessageKey = { [Section in keyof English]: `${Section}.${keyof English[Section] & string}` }[keyof English];

type EnglishText<Key> = Key extends `${infer Section extends keyof English}.${infer Name}`
  ? English[Section][Name & keyof English[Section]]
  : never;

type PlaceholderName<Text> = Text extends `${string}{${infer Name}}${infer Rest}`
  ? Name | PlaceholderName<Rest>
  : never;

type ParameterList<Name extends string> = [Name] extends [never] ? [] : [Readonly<Record<Name, string | number>>];

/** Returns the entry `key` of `messages` with its placeholders unfilled, or undefined for an unknown key. */
export function getMessagePattern(messages: Messages, key: string): string | undefined {
  const [section = '', name = ''] = key.split('.');
  const sections: Readonly<Record<string, Readonly<Record<string, string>>>> = messages;
  return sections[section]?.[name];
}

/** The type checker requires a parameter for each placeholder of the entry `key`. */
export function createMessage<Key extends MessageKey>(
  key: Key,
  ...parameterList: ParameterList<PlaceholderName<EnglishText<Key>>>
): KeyedMessage {
  const parameters = parameterList[0] ?? {};
  return { key, parameters, text: fillPlaceholders(getMessagePattern(ENGLISH, key) as string, parameters) };
}
