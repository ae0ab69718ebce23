// The custom element that holds a screen. It renders into a child of its own, in the light DOM, because Safari's
// autofill does not work in a shadow root. The app's children stay where they are, since a framework may own them.
import { nothing, render } from 'lit-html';
import type { PasskeyClient } from '../ceremonies/types';
import type { Screen, Stage } from './stage';
import type { AttributeName } from './tags';
import type { AllTexts } from './texts/texts';
import { adoptStyles } from './view/styles';

export interface Setup {
  client: PasskeyClient;
  texts: AllTexts;
}

interface Showing {
  stage: Stage;
  end: AbortController;
}

let setup: Setup;
let stages = 0;
/** The `update` of each element in the page. */
const connected = new Set<() => void>();

export function updateElements(next: Setup): void {
  setup = next;
  for (const update of connected) update();
}

/** The class is made only now, since a server has no `HTMLElement` to extend. */
export function elementClass(screen: Screen, attributes: AttributeName[]): CustomElementConstructor {
  return class extends HTMLElement {
    static observedAttributes = [...attributes, 'heading-level'];
    readonly #holder = holdScreen(this, screen);

    connectedCallback(): void {
      this.#holder.connect();
    }

    disconnectedCallback(): void {
      this.#holder.disconnect();
    }

    attributeChangedCallback(_name: string, before: string | null, now: string | null): void {
      if (before !== now) this.#holder.restart();
    }
  };
}

/** Runs a screen while its element can be seen. A hidden form offers no autofill, and a hidden list loads nothing. */
function holdScreen(
  host: HTMLElement,
  screen: Screen,
): Record<'connect' | 'disconnect' | 'restart', () => void> {
  const view = document.createElement('div');
  view.className = 'pk-view';
  // It reports when the view gains or loses its box. A test's DOM has neither the observer nor boxes.
  const observer = globalThis.ResizeObserver && new ResizeObserver(() => requestAnimationFrame(follow));
  let showing: Showing | undefined;

  function stop(): void {
    showing?.end.abort();
    showing = undefined;
  }

  function follow(): void {
    // The app may have replaced all the children, as React does when the only child is a text.
    if (!view.parentNode) host.prepend(view);
    if (host.isConnected && (!observer || view.getClientRects().length > 0))
      showing ??= show(host, view, screen);
    else {
      stop();
      render(nothing, view);
    }
  }

  function update(): void {
    if (showing?.stage.client === setup.client) showing.stage.draw();
    else restart();
  }

  function restart(): void {
    stop();
    // Later, so that attributes which are set together start the screen once.
    queueMicrotask(follow);
  }

  return {
    restart,
    connect() {
      // A copy of an element, or a page restored from its HTML, brings a dead view with it.
      host.querySelector(':scope > .pk-view')?.remove();
      adoptStyles(host);
      connected.add(update);
      observer?.observe(view);
      restart();
    },
    disconnect() {
      connected.delete(update);
      observer?.disconnect();
      stop();
    },
  };
}

function show(host: HTMLElement, view: HTMLElement, screen: Screen): Showing {
  const end = new AbortController();
  let template: (() => unknown) | undefined;
  // Unlike `:focus`, this holds while the device's own prompt is the active window.
  const focused = (): Element | null => (view.getRootNode() as Document).activeElement;
  const stage: Stage = {
    client: setup.client,
    get texts() {
      return setup.texts;
    },
    id: `pk-${++stages}`,
    gone: end.signal,
    attribute: (name) => host.getAttribute(name) || undefined,
    // React 18 writes a false property as the text "false".
    has: (name) => (host.getAttribute(name) ?? 'false') !== 'false',
    draw() {
      if (end.signal.aborted || !template) return;
      view.lang = setup.texts.lang;
      view.dir = setup.texts.dir;
      const before = focused();
      const card = view.contains(before) && (before?.closest('.pk-card') ?? view);
      render(template(), view);
      // If the control that had the focus is gone, the heading above it takes the focus.
      if (card && !view.contains(focused()))
        (view.contains(card) ? card : view)
          .querySelector<HTMLElement>('[tabindex]')
          ?.focus({ preventScroll: true });
    },
    focus(part) {
      stage.draw();
      if (!end.signal.aborted) view.querySelector<HTMLElement>(`[data-part="${part}"]`)?.focus();
    },
    fire(type, detail) {
      // A page may remove the element as soon as its user is known. Listeners on the document must still hear.
      for (const target of host.isConnected ? [host] : [host, document])
        target.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
    },
  };
  template = screen(stage);
  stage.draw();
  return { stage, end };
}
