// What a user with a keyboard and a screen reader does and notices.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from 'vitest';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
const TAGS = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa', 'best-practice'];
const MAX_TABS = 30;

export const until = (read) => expect.poll(read, { timeout: 15_000, interval: 20 });

export function userOf(page) {
  const run = (expression) => page.evaluate(expression);
  const press = (key) => page.keyboard.press(key);
  const settled = () => run('settled()');
  const text = () => page.locator('main').innerText();

  /** Presses Tab until the focus is on this control, such as "button Save". */
  async function tabTo(control) {
    await settled();
    const passed = [await run('focused()')];
    while (passed.at(-1) !== control) {
      if (passed.length > MAX_TABS) throw new Error(`Tab never reaches "${control}": ${passed.join(' > ')}`);
      await press('Tab');
      passed.push(await run('focused()'));
    }
  }

  /** Every finding of axe-core in the light and the dark scheme. What it cannot decide counts too. */
  async function findings() {
    if (!(await run("'axe' in window"))) await run(`${AXE};0`);
    const found = [];
    for (const colorScheme of ['dark', 'light']) {
      await page.emulateMedia({ colorScheme });
      const lines = await page.evaluate(async (values) => {
        const { violations, incomplete } = await window.axe.run({
          runOnly: { type: 'tag', values },
          resultTypes: ['violations', 'incomplete'],
          preload: false,
        });
        return [...violations, ...incomplete].flatMap(({ id, nodes }) =>
          nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`),
        );
      }, TAGS);
      found.push(...lines.map((line) => `${colorScheme}: ${line}`));
    }
    return found;
  }

  return {
    run,
    press,
    settled,
    text,
    tabTo,
    findings,
    type: (typed) => page.keyboard.type(typed),
    use: (control, key = 'Enter') => tabTo(control).then(() => press(key)),
    sees: (expected) => until(text).toContain(expected),
    isOn: (control) => until(() => run('focused()')).toBe(control),
    /** The live regions hold just this, and it came in a way that is announced. */
    async hears(region, sentence) {
      await until(() => run('live()')).toEqual([`${region}: ${sentence}`]);
      expect((await run('announced')).at(-1)).toBe(sentence);
    },
    hearsNothing: () => until(() => run('live()')).toEqual([]),
    calls: () => run("calls.map(({ name, state }) => name + ' ' + state)"),
    audit: async () => expect.soft(await findings()).toEqual([]),
  };
}
