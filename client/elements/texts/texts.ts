import { checkOptionNames } from '../../../shared/checks';
import type { PasskeyErrorCode } from '../../../shared/error-codes';
import { PasskeyError } from '../../../shared/errors';
import { type LeadingCode, leadingCode } from './alike';
import { en } from './english';

type Sentences = Partial<Record<PasskeyErrorCode, string>>;

/** A whole language. */
export type AllTexts = typeof en;
export type TextName = Exclude<keyof AllTexts, 'errors'>;

/** Texts to show in place of the English ones. `errors` may have a sentence for any error code. */
export type Texts = Partial<Record<TextName, string>> & { errors?: Sentences };

export function completeTexts(texts: Texts = {}): AllTexts {
  checkOptionNames('texts', texts, Object.keys(en) as (keyof AllTexts)[]);
  return { ...en, ...defined(texts), errors: { ...en.errors, ...defined(texts.errors) } };
}

/** A sentence for the user that says what to do about an error. */
export function errorText(error: unknown, { errors = {} }: Texts = {}): string {
  const code = error instanceof PasskeyError ? error.code : 'server_error';
  const sentences: Sentences & Record<LeadingCode, string> = { ...en.errors, ...defined(errors) };
  return sentences[(Object.hasOwn(sentences, code) ? code : leadingCode(code)) as LeadingCode];
}

/** Drops undefined values, which a spread would put in place of the English texts. */
function defined<Table extends object>(table: Table | undefined): Table {
  return Object.fromEntries(Object.entries(table ?? {}).filter(([, value]) => value !== undefined)) as Table;
}
