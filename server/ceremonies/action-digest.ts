import { toBase64Url } from '../../shared/base64url';
import { PasskeyError } from '../../shared/errors';
import { isPlainObject } from '../../shared/step-up';
import { hashText } from '../core/keys';

const MAX_DEPTH = 64;
/** A transformer can deliver shared references, so a small request may stand for a vast input. */
const MAX_VALUES = 100_000;
const MAX_CHARACTERS = 4_000_000;

interface Walk {
  values: number;
  characters: number;
}

/**
 * A hash that identifies one call by its procedure and input. The order of an object's keys does not affect
 * it.
 */
export async function digestAction(path: string, input: unknown): Promise<string> {
  return hashText(JSON.stringify([path, describe({ values: 0, characters: 0 }, input, 0)]));
}

/**
 * Tags each value with its type, since a transformer can deliver values that plain JSON would confuse or
 * drop.
 */
function describe(walk: Walk, value: unknown, depth: number): unknown {
  if (depth > MAX_DEPTH) throw tooLarge(`nests deeper than ${MAX_DEPTH}`);
  if (++walk.values > MAX_VALUES) throw tooLarge(`has more than ${MAX_VALUES} values`);
  const each = (items: Iterable<unknown>): unknown[] =>
    Array.from(items, (item) => describe(walk, item, depth + 1));
  const leaf = (type: string, text: string): string[] => {
    walk.characters += text.length;
    if (walk.characters > MAX_CHARACTERS) throw tooLarge(`has more than ${MAX_CHARACTERS} characters`);
    return [type, text];
  };

  if (Object.is(value, -0)) return leaf('number', '-0');
  if (value === null || !['object', 'function'].includes(typeof value))
    return leaf(typeof value, String(value));
  if (Array.isArray(value)) return ['array', each(value)];
  if (isPlainObject(value))
    return ['record', each(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))];
  if (value instanceof Map) return ['map', each(value)];
  if (value instanceof Set) return ['set', each(value)];
  if (value instanceof Date) return leaf('date', String(value.getTime()));
  if (value instanceof RegExp) return leaf('regexp', String(value));
  if (value instanceof Uint8Array) return leaf('bytes', toBase64Url(value));
  // URL, Decimal, Temporal and their like.
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON === 'function')
    return ['class', value?.constructor.name, describe(walk, toJSON.call(value), depth + 1)];
  throw new PasskeyError(
    'invalid_input',
    'a step-up cannot be bound to input that holds a file, a form or an opaque object',
  );
}

function tooLarge(reason: string): PasskeyError {
  return new PasskeyError('input_too_large', `the input ${reason}`);
}
