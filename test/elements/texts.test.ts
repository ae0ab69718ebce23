import { describe, expect, it } from 'vitest';
import * as languages from '../../client/elements/languages';
import { completeTexts, errorText } from '../../client/elements/texts/texts';
import { SERVER_ERROR_STATUS } from '../../shared/error-codes';
import { PasskeyError } from '../../shared/errors';

const { en, de } = languages;
const ALL = Object.entries(languages);
const TRANSLATED = ALL.filter(([tag]) => tag !== 'en');

// These exist only as a type, so there is no table to read them from.
const BROWSER_CODES = [
  'cancelled',
  'aborted',
  'already_registered',
  'unsupported',
  'no_passkey',
  'wrong_domain',
  'prf_unavailable',
  'browser_error',
  'network_error',
  'server_error',
];
const CODES = [...Object.keys(SERVER_ERROR_STATUS), ...BROWSER_CODES];
const JARGON =
  /\w_\w|[{}]|\b(webauthn|fido|prf|cbor|json|https?|trpc|rp|origin|credential|authenticator|attestation|assertion|challenge|ceremony|signature|token|ticket|undefined|null)s?\b/i;

const failure = (code) => new PasskeyError(code, 'words for the developer');
const placeholders = (text) => (text.match(/\{[^}]*\}|[{}]/g) ?? []).sort();
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));

/** Everything that a user may read, by name. */
function shown({ lang, dir, errors, ...texts }) {
  return {
    ...texts,
    ...Object.fromEntries(Object.entries(errors).map(([code, text]) => [`errors.${code}`, text])),
  };
}

describe('the languages', () => {
  it('are exported under their tags, with their directions', () => {
    expect(mapValues(languages, ({ lang, dir }) => [lang, dir])).toEqual({
      ar: ['ar', 'rtl'],
      de: ['de', 'ltr'],
      en: ['en', ''],
      es: ['es', 'ltr'],
      fr: ['fr', 'ltr'],
      ja: ['ja', 'ltr'],
    });
  });

  it.each([
    ['origin_mismatch', 'wrong_domain'],
    ['untrusted_attestation', 'authenticator_not_allowed'],
    ['ticket_required', 'invalid_ticket'],
    ['user_handle_mismatch', 'invalid_signature'],
    ['malformed_cbor', 'invalid_signature'],
    ['storage_failure', 'server_error'],
  ])('give %s the sentence of %s', (code, leading) => {
    expect(errorText(failure(code))).toBe(en.errors[leading]);
  });

  it('blame the site only for its own failures', () => {
    const blamed = CODES.filter((code) => errorText(failure(code)) === en.errors.server_error);
    expect(blamed.filter((code) => SERVER_ERROR_STATUS[code] !== 500)).toEqual(['server_error']);
  });
});

describe.each(TRANSLATED)('the translation %s', (_tag, language) => {
  it('has the same texts as English, with the same placeholders', () => {
    expect(mapValues(shown(language), placeholders)).toEqual(mapValues(shown(en), placeholders));
  });

  it('leaves no text empty, and no sentence in English', () => {
    const english = Object.values(shown(en)).flatMap((text) => text.split(/(?<=[.?]) /));
    // Single words are left to the next test, since one may rightly be the same.
    const phrases = english.filter((phrase) => /\w \w/.test(phrase));
    const isUntranslated = (text) => text.trim() === '' || phrases.some((phrase) => text.includes(phrase));
    expect(Object.values(shown(language)).filter(isUntranslated)).toEqual([]);
  });

  it('shares no text with English, except the German word for a passkey', () => {
    const same = Object.keys(shown(en)).filter((name) => shown(language)[name] === shown(en)[name]);
    expect(same).toEqual(language === de ? ['passkey'] : []);
  });
});

describe.each(ALL)('the language %s', (_tag, language) => {
  it.each(['rename', 'remove', 'signOut'])(
    "has the %s button's visible text in its label (WCAG 2.5.3)",
    (name) => {
      expect(language[`${name}Label`]).toContain(language[name]);
    },
  );

  it('gives every error code a sentence in that language, free of jargon', () => {
    for (const code of CODES) {
      const sentence = errorText(failure(code), language);
      expect(Object.values(language.errors), code).toContain(sentence);
      expect(sentence, code).toMatch(/^\p{L}.+[.。]$/u);
      expect(sentence, code).not.toContain(code);
      expect(sentence, code).not.toMatch(JARGON);
    }
  });

  it.each(['from_a_later_release', 'constructor', '__proto__'])(
    'gives the general sentence for the unknown code %s',
    (code) => {
      expect(errorText(failure(code), language)).toBe(language.errors.server_error);
    },
  );

  it('gives the general sentence for anything but a PasskeyError', () => {
    for (const error of [new Error('cancelled: no'), { code: 'cancelled' }, 'cancelled', null, undefined])
      expect(errorText(error, language)).toBe(language.errors.server_error);
  });
});

describe("an app's texts", () => {
  it('replace only the English texts that they name', () => {
    expect(completeTexts()).toEqual(en);
    expect(completeTexts({ signIn: 'Come in', signInIntro: '', errors: { vetoed: 'Ask us.' } })).toEqual({
      ...en,
      signIn: 'Come in',
      signInIntro: '',
      errors: { ...en.errors, vetoed: 'Ask us.' },
    });
  });

  it('win for one code, and leave the codes that shared its sentence alone', () => {
    const own = { errors: { sign_up_closed: 'We open in May.' } };
    for (const texts of [own, completeTexts(own)]) {
      expect(errorText(failure('sign_up_closed'), texts)).toBe('We open in May.');
      expect(errorText(failure('sign_up_refused'), texts)).toBe(en.errors.sign_up_refused);
    }
  });

  it('pass the sentence of a leading code on to the codes that share it', () => {
    const texts = { errors: { cancelled: 'Nothing happened.' } };
    expect(errorText(failure('cancelled'), texts)).toBe('Nothing happened.');
    expect(errorText(failure('aborted'), texts)).toBe('Nothing happened.');
  });

  it('are refused with a TypeError that names a misspelt text', () => {
    const misspelt = () => completeTexts({ signinTitle: 'Hello' });
    expect(misspelt).toThrow(TypeError);
    expect(misspelt).toThrow('texts has no option "signinTitle"');
  });

  it('leave the English text where a value is undefined', () => {
    expect(completeTexts({ signIn: undefined, lang: undefined, errors: undefined })).toStrictEqual(en);
    expect(completeTexts({ errors: { unsupported: undefined, aborted: undefined } })).toStrictEqual(en);
  });

  it('leave the English sentence where that of a code is undefined', () => {
    const texts = { errors: { cancelled: undefined, server_error: undefined } };
    expect(errorText(failure('cancelled'), texts)).toBe(en.errors.cancelled);
    expect(errorText(failure('aborted'), texts)).toBe(en.errors.cancelled);
    expect(errorText(new Error('other'), texts)).toBe(en.errors.server_error);
  });
});
