import { inflateSync } from 'node:zlib';
import { type Allowance, expectPlain, NotPlain } from './allowance.js';
import { type Stream, type Value, wholeNumber } from './values.js';

const STEPS_TO_START_ZLIB = 200;
const PNG_PREDICTORS: unknown[] = [10, 11, 12, 13, 14, 15];
const ROW_AS_IT_IS = 0;
const ROW_ADDED_TO_ABOVE = 2;

/** What `inflateSync` returns when it is given `info`, which its types do not know. */
interface Inflated {
  buffer: Buffer;
  engine: { bytesWritten: number };
}

/** A plain stream is stored, or deflated once. */
export function decode({ dictionary, data }: Stream, allowance: Allowance): Buffer {
  const filter = onlyItem(dictionary.get('Filter'));
  const parameters = onlyItem(dictionary.get('DecodeParms'));

  allowance.spend(1, data.length);
  if (filter === undefined) return data;
  expectPlain(filter === '/FlateDecode');

  const { buffer, engine } = inflate(data, allowance);
  if (parameters === undefined) return buffer;

  // With a predictor the library uses another inflater, which reads on if anything follows the deflated data.
  expectPlain(engine.bytesWritten === data.length);

  return withoutPredictor(buffer, parameters, allowance);
}

function onlyItem(value: Value | undefined): Value | undefined {
  return Array.isArray(value) && value.length === 1 ? value[0] : value;
}

function inflate(data: Buffer, allowance: Allowance): Inflated {
  let inflated: Inflated;

  try {
    inflated = inflateSync(data, { maxOutputLength: allowance.bytesLeft, info: true }) as unknown as Inflated;
  } catch (cause) {
    throw new NotPlain('The stream is damaged or large.', { cause });
  }

  allowance.spend(STEPS_TO_START_ZLIB, inflated.buffer.length);

  return inflated;
}

/** Cross-reference streams store each row as its difference from the row above, after a byte that says so. */
function withoutPredictor(rows: Buffer, parameters: Value, allowance: Allowance): Buffer {
  expectPlain(parameters instanceof Map && PNG_PREDICTORS.includes(parameters.get('Predictor')));
  expectPlain((parameters.get('Colors') ?? 1) === 1 && (parameters.get('BitsPerComponent') ?? 8) === 8);

  const width = wholeNumber(parameters.get('Columns'));
  const height = rows.length / (width + 1);
  expectPlain(width > 0 && Number.isInteger(height));
  allowance.spend(height, rows.length);

  const output = Buffer.alloc(width * height);

  for (let row = 0; row < height; row += 1) {
    const kind = rows[row * (width + 1)];
    expectPlain(kind === ROW_AS_IT_IS || kind === ROW_ADDED_TO_ABOVE);

    for (let at = row * width; at < (row + 1) * width; at += 1) {
      const above = kind === ROW_ADDED_TO_ABOVE && row > 0 ? output[at - width] : 0;
      output[at] = (rows[at + row + 1] ?? 0) + (above ?? 0);
    }
  }

  return output;
}
