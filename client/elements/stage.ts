import type { PasskeyClient } from '../ceremonies/types';
import type { AttributeName, EventDetails } from './tags';
import type { AllTexts } from './texts/texts';

/** What an element gives to the screen that it shows. */
export interface Stage {
  readonly client: PasskeyClient;
  readonly texts: AllTexts;
  /** Unique in the page, for the IDs that labels refer to. */
  readonly id: string;
  /** Aborts when the element is removed or hidden, or an attribute changes. A new screen is made after that. */
  readonly gone: AbortSignal;
  /** Undefined if the attribute is missing or empty. */
  attribute(name: AttributeName): string | undefined;
  has(name: AttributeName): boolean;
  /** Renders the screen now. If that removes the control with the focus, the heading above it takes the focus. */
  draw(): void;
  /** Renders the screen, and moves the focus to its part with this `data-part`. */
  focus(part: string): void;
  fire<Type extends keyof EventDetails>(type: Type, detail: EventDetails[Type]): void;
}

/** Sets up a screen, and returns the function that gives its template. */
export type Screen = (stage: Stage) => () => unknown;
