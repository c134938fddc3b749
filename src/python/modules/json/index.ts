import { decodeText, stripByteOrderMark } from '../../../text/decode.js';
import { callMethod, isText, natives, PyTypeError, typeName } from '../../values/index.js';
import { PyModule } from '../module.js';
import { DECODER_PARAMETERS, decodeJson, JSONDecodeError } from './decode.js';
import { ENCODER_PARAMETERS, encodeJson } from './encode.js';

/** As in Python: JSON starts with an ASCII character, so its NUL bytes give the encoding (RFC 4627, section 3). */
function getJsonEncoding([first, second, third, fourth]: Uint8Array): string {
  if (first === 0) return second === 0 ? 'utf-32be' : 'utf-16be';
  if (second === 0) return third === 0 && fourth === 0 ? 'utf-32le' : 'utf-16le';
  return 'utf-8';
}

function loads(source: unknown, ...options: unknown[]): unknown {
  if (isText(source)) return decodeJson(stripByteOrderMark(source.toString()), ...options);
  if (source instanceof Uint8Array)
    return decodeJson(decodeText(source, { filename: 'the JSON', encoding: getJsonEncoding(source) }), ...options);
  throw new PyTypeError(`the JSON object must be str, bytes or bytearray, not ${typeName(source)}`);
}

export const jsonDecoderModule = (): PyModule => new PyModule('json.decoder', { JSONDecodeError });

export function jsonModule(decoder: unknown): PyModule {
  return new PyModule(
    'json',
    { JSONDecodeError, decoder },
    natives({
      [`dumps(obj, ${ENCODER_PARAMETERS})`]: encodeJson,
      [`dump(obj, fp, ${ENCODER_PARAMETERS})`]: (value: unknown, file: unknown, ...options: unknown[]) => {
        callMethod(file, 'write', encodeJson(value, ...options));
      },
      [`loads(s, ${DECODER_PARAMETERS})`]: loads,
      [`load(fp, ${DECODER_PARAMETERS})`]: (file: unknown, ...options: unknown[]) =>
        loads(callMethod(file, 'read'), ...options),
    }),
  );
}
