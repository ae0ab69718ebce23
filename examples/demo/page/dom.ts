import { errorText } from '@trpc-passkeys/client/elements';

export function find<Found extends HTMLElement>(selector: string): Found {
  return document.querySelector(selector) as Found;
}

let clearing: number | undefined;

export function say(text: string): void {
  // The message clears itself, since on a small screen it covers part of the page.
  window.clearTimeout(clearing);
  clearing = window.setTimeout(() => find('#status').replaceChildren(), 6000);
  find('#status').textContent = text;
}

/** Runs an action on a click or submit, and shows what it returns or throws. */
export function on(selector: string, action: () => Promise<string>): void {
  const element = find(selector);
  element.addEventListener(element instanceof HTMLFormElement ? 'submit' : 'click', (event) => {
    event.preventDefault();
    action().catch(errorText).then(say);
  });
}
