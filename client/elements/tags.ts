// The attributes and events of the elements, for TypeScript and for React's JSX.
import type { PasskeyError } from '../../shared/errors';
import type { PasskeyResult } from '../ceremonies/types';

/** The `detail` of each event. All of them bubble. */
export interface EventDetails {
  'passkey-login': PasskeyResult;
  'passkey-change': { type: 'added' | 'renamed' | 'removed'; credentialId: string };
  'passkey-error': PasskeyError;
}

interface CommonAttributes {
  /** The level of the element's headings. Default 2. */
  'heading-level'?: number;
}

interface SignInAttributes extends CommonAttributes {
  /** Lets a visitor create an account with a passkey. */
  'sign-up'?: boolean;
  /** Links to your own sign-up page instead. */
  'sign-up-href'?: string;
  /** Links to your page for users who have lost their passkey. */
  'recovery-href'?: string;
  /** An enrolment token. The element then creates a passkey for its user. */
  token?: string;
  /** A login ticket. The element then asks for a passkey as the second factor. */
  ticket?: string;
  /** Asks for an e-mail address in place of a username. */
  email?: boolean;
  /** Leaves out the field, where your own form has one. */
  'hide-username'?: boolean;
}

interface ManagerAttributes extends CommonAttributes {
  'hide-sessions'?: boolean;
  /** Links to your own sign-in page, for users who are signed out or must sign in again. */
  'sign-in-href'?: string;
}

interface OfferAttributes extends CommonAttributes {
  /** How the user has just signed in. Without it, the element goes by what it can see. */
  via?: 'password' | 'cross-device';
}

export type AttributeName = keyof (SignInAttributes & ManagerAttributes & OfferAttributes);

type Events = { [Type in keyof EventDetails]: CustomEvent<EventDetails[Type]> };

/** Written out, so that an app without React needs none of its types. React 19 attaches the `on…` listeners, unless it is hydrating. */
type ReactProps<Attributes> = { [Name in keyof Attributes]?: Attributes[Name] | undefined } & {
  [Type in keyof Events as `on${Type}`]?: ((event: Events[Type]) => void) | undefined;
} & {
  key?: string | number | bigint | null | undefined;
  ref?: { current: HTMLElement | null } | ((element: HTMLElement | null) => void) | null | undefined;
  children?: unknown;
  id?: string | undefined;
  className?: string | undefined;
  style?: object | undefined;
  hidden?: boolean | undefined;
  dir?: string | undefined;
};

declare global {
  interface GlobalEventHandlersEventMap extends Events {}
}

// biome-ignore lint/suspicious/noTsIgnore: the error arises only in some apps, so it cannot be expected.
/** @ts-ignore An app may have React without its types. Only this form of comment reaches the built types. */
declare module 'react' {
  namespace JSX {
    interface IntrinsicElements {
      'passkey-sign-in': ReactProps<SignInAttributes>;
      'passkey-manager': ReactProps<ManagerAttributes>;
      'passkey-offer': ReactProps<OfferAttributes>;
    }
  }
}
