// Our own drawings. FIDO's passkey icon is a trademark, and providers' logos have no licence.
import { html, type TemplateResult } from 'lit-html';

/** Strokes on a grid of 24 by 24. */
const PATHS = {
  passkey: 'M12 12a5 5 0 1 1-10 0 5 5 0 0 1 10 0h10v4m-4-4v3M7 12h.01',
  securityKey: 'M9 8V2h6v6M7 8h10v11a3 3 0 0 1-3 3h-4a3 3 0 0 1-3-3zm7 7a2 2 0 1 1-4 0 2 2 0 0 1 4 0',
  devices: 'M4 16V5h16v2M2 19h9m4-9h7v10h-7z',
  phone: 'M7 2h10v20H7zm4 16h2',
  computer: 'M4 5h16v11H4zM2 19h20',
  check: 'm5 13 4 4L19 7',
};

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): TemplateResult {
  return html`<svg class="pk-icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${PATHS[name]}></path></svg>`;
}
