// The rules for the parts name a class, so that they outweigh an app's resets and touch nothing of the app's.
// The rules for the tags themselves weigh nothing, so that any rule of the app's wins.

/** Each colour by the name of its variable, such as `--passkey-accent`, in light and in dark. */
const COLOURS = {
  background: ['#fff', '#1b1d26'],
  text: ['#1a1c26', '#eceef6'],
  muted: ['#565b6e', '#a9aec2'],
  border: ['#dcdfe9', '#363a4c'],
  accent: ['#4338ca', '#aab6fc'],
  'on-accent': ['#fff', '#16172b'],
  danger: ['#b42318', '#fda29b'],
  success: ['#116b3a', '#7fdca4'],
};

const HOSTS = ':where(passkey-sign-in,passkey-manager,passkey-offer)';
const tint = (colour: string, percent: number): string =>
  `color-mix(in srgb,var(--pk-${colour}) ${percent}%,var(--pk-background))`;

function css(): string {
  // An older browser stays light.
  const hasDark = CSS.supports('color', 'light-dark(red,red)');
  const colours = Object.entries(COLOURS).map(
    ([name, pair]) => `--pk-${name}:var(--passkey-${name},${hasDark ? `light-dark(${pair})` : pair[0]});`,
  );
  return `
${HOSTS}{${colours.join('')}
--pk-radius:var(--passkey-radius,.625rem);
color-scheme:${hasDark ? 'var(--passkey-color-scheme,light dark)' : 'light'};
display:block;box-sizing:border-box;max-width:44rem;margin-inline:auto;color:var(--pk-text);
font:1rem/1.5 var(--passkey-font,system-ui,sans-serif)}
${HOSTS}[hidden]{display:none}
:where(passkey-sign-in){max-width:26rem}
${HOSTS}+${HOSTS}{margin-top:1rem}
:where(passkey-sign-in),.pk-card{padding:clamp(1rem,4vw,1.75rem);border:1px solid var(--pk-border);
border-radius:calc(var(--pk-radius)*1.5);background:var(--pk-background)}
.pk-view{min-width:1px;overflow-wrap:anywhere}
.pk-view :where(h2,p,ul,dl,dd,form){margin:0;padding:0;color:inherit}
.pk-view [tabindex="-1"]{outline:0}
.pk-view :is(button,a,input,summary):focus-visible{outline:2px solid var(--pk-accent);outline-offset:2px}
.pk-view :is(.pk-card+.pk-card,.pk-card>.pk-actions,.pk-form,.pk-list,.pk-answers,.pk-details,.pk-callout,
.pk-links,.pk-field+*,.pk-title+[role],.pk-card .pk-notice,passkey-sign-in .pk-notice){margin-top:1rem}
.pk-view .pk-title{font:inherit;font-size:1.25rem;font-weight:600}
.pk-view .pk-muted,.pk-view dd{color:var(--pk-muted)}
.pk-view :is(strong,dt,label){display:block;margin:0;font-weight:600}
.pk-small{font-size:.875rem;text-wrap:balance}
.pk-icon{flex:none;width:1.5rem;fill:none;stroke:currentColor;stroke-width:1.75;stroke-linecap:round;stroke-linejoin:round}
.pk-tile{display:grid;place-items:center;flex:none;width:2.5rem;height:2.5rem;border-radius:var(--pk-radius);
color:var(--pk-accent);background:${tint('accent', 10)}}
.pk-header{display:flex;flex-wrap:wrap;gap:.75rem 1rem}
.pk-header>div{flex:1 1 16rem}
.pk-header .pk-tile{width:3rem;height:3rem}
passkey-sign-in .pk-header{display:grid;justify-items:center;margin-bottom:1.5rem;text-align:center;text-wrap:balance}
passkey-sign-in .pk-done .pk-header{margin:0}
passkey-sign-in .pk-header .pk-title{font-size:1.5rem}
passkey-sign-in .pk-primary{width:100%}
.pk-view:has(.pk-done)~*{display:none}
.pk-button,.pk-field input{box-sizing:border-box;min-height:2.75rem;margin:0;padding:.5rem 1rem;border:1px solid ${tint('muted', 75)};
border-radius:var(--pk-radius);background:var(--pk-background);color:var(--pk-text);font:inherit}
.pk-field input{width:100%;margin-block:.25rem}
.pk-view .pk-field input:focus-visible{outline-offset:-1px}
.pk-view .pk-field input[aria-invalid]{border-color:var(--pk-danger);outline-color:var(--pk-danger)}
.pk-button{display:inline-flex;align-items:center;justify-content:center;gap:.5rem;font-weight:600;cursor:pointer}
.pk-normal{border-color:var(--pk-border)}
.pk-normal:hover{background:${tint('text', 6)}}
.pk-primary,.pk-danger{border-color:transparent;background:var(--pk-accent);color:var(--pk-on-accent)}
.pk-danger{background:var(--pk-danger)}
:is(.pk-primary,.pk-danger):hover{filter:brightness(1.1)}
.pk-link{padding-inline:.25rem;border:0;background:none;color:var(--pk-accent);text-decoration:none}
.pk-link:hover{text-decoration:underline}
.pk-button[aria-disabled]{opacity:.65}
.pk-actions,.pk-links{display:flex;flex-wrap:wrap;align-items:center;gap:.5rem}
.pk-links{justify-content:space-evenly;gap:0 1rem;margin-bottom:-.5rem}
.pk-or{display:none;align-items:center;gap:.75rem;margin-block:1rem;color:var(--pk-muted);font-size:.875rem}
.pk-view:not(:last-child) .pk-or{display:flex}
.pk-view:not(:last-child) .pk-links:last-child{margin-bottom:.5rem}
:where(passkey-sign-in>a){display:block;text-align:center;color:var(--pk-accent)}
.pk-or::before,.pk-or::after{content:"";flex:1;border-top:1px solid var(--pk-border)}
.pk-view .pk-notice{padding:.5rem 1rem;border-radius:var(--pk-radius);
background:${tint('text', 6)}}
.pk-view .pk-error{background:${tint('danger', 10)};color:var(--pk-danger)}
.pk-view .pk-success,.pk-done .pk-tile,.pk-badge{background:${tint('success', 10)};color:var(--pk-success)}
.pk-list{display:grid;gap:.5rem;list-style:none}
.pk-list>li{min-width:0;padding:1rem;border:1px solid var(--pk-border);border-radius:var(--pk-radius)}
.pk-row{display:flex;flex-wrap:wrap;align-items:center;gap:0 1rem}
.pk-row>.pk-tile{align-self:start}
.pk-about{flex:1 1 min(17rem,100% - 3.5rem)}
.pk-row .pk-actions{margin-inline-start:3.5rem}
.pk-row .pk-actions>*{margin-block:.5rem .25rem;font-size:.875rem}
.pk-row .pk-button{min-height:2.25rem;padding:.25rem .75rem}
.pk-facts{display:flex;flex-wrap:wrap;column-gap:1.25em;overflow:hidden}
.pk-facts>*{position:relative}
.pk-facts>*+::before{content:"·"/"";position:absolute;inset-inline-start:-.75em}
.pk-badge{padding:.25rem .75rem;border-radius:1rem;font-weight:600}
.pk-callout{display:grid;gap:.25rem;padding:1rem;border-radius:var(--pk-radius);background:${tint('text', 6)}}
.pk-callout .pk-actions{margin-top:.5rem}
.pk-answers dd+dt{margin-top:.75rem}
.pk-details summary{width:fit-content;color:var(--pk-accent);font-weight:600;cursor:pointer}`;
}

let sheet: CSSStyleSheet | undefined;

/** A constructed sheet needs no exception in a Content-Security-Policy. A test's DOM may have none. */
export function adoptStyles(host: HTMLElement): void {
  const sheets = (host.getRootNode() as Document | ShadowRoot).adoptedStyleSheets;
  if (!sheets) return;
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(css());
  }
  if (!sheets.includes(sheet)) sheets.push(sheet);
}
