// The built server has a copy of zod/mini, and lives beside the app's own zod.
import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';

/** Runs a script in a new process, and gives what it returns. `load` is `import()` or `require()`. */
function evaluate(load, body) {
  const script = `
    import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url);
    const load = async (name) => ${load}(name);
    async function procedures() {
      const { createPasskeys, cookieSession, memoryStorage } = await load('@trpc-passkeys/server');
      const t = (await load('@trpc/server')).initTRPC.create();
      const rp = { id: 'example.org', name: 'Example', origins: ['https://example.org'] };
      const secret = 's'.repeat(32);
      const passkeys = createPasskeys({ rp, secret, storage: memoryStorage(), signUp: 'open', session: cookieSession() });
      return t.router(passkeys.router(t.procedure))._def.procedures;
    }
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  return JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '--eval', script], { encoding: 'utf8' }),
  );
}

describe.each(['import', 'require'])('by %s()', (load) => {
  const packagesLoadedBy = (entry) =>
    evaluate(
      load,
      `await load('${entry}');
      const urls = [];
      const session = new (require('node:inspector').Session)();
      session.connect();
      session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
      session.post('Debugger.enable');
      return [...new Set(urls.join().match(/(?<=node_modules.)(@[\\w-]+.)?[\\w-]+/g))];`,
    );

  it('the server loads no installed package but tRPC', () => {
    expect(packagesLoadedBy('@trpc-passkeys/server')).toEqual(['@trpc/server']);
  });

  it.each(['server', 'client'])("the %s's exported schemas are those of the installed zod", (name) => {
    expect(packagesLoadedBy(`@trpc-passkeys/${name}/schemas`)).toEqual(['zod']);
  });

  it("the app's zod gives the router's schemas the same JSON Schema as the exported ones", () => {
    const [shown, exported] = evaluate(
      load,
      `const router = await procedures();
      const { z } = await load('zod');
      const { contract } = await load('@trpc-passkeys/server/schemas');
      const asJson = (input, output) => [z.toJSONSchema(input, { io: 'input' }), z.toJSONSchema(output)];
      const rows = Object.entries(contract);
      return [
        rows.map(([path, { input }]) => asJson(router[path]._def.inputs[0] ?? input, router[path]._def.output)),
        rows.map(([, { input, output }]) => asJson(input, output)),
      ];`,
    );
    expect(JSON.stringify(shown)).toContain('Bytes in base64url');
    expect(shown).toEqual(exported);
  });

  it.each([
    ['before', 'await procedures();', ''],
    ['after', '', 'await procedures();'],
  ])("the server leaves zod's settings and metadata alone when it loads %s zod", (_, first, last) => {
    const observe = (first, last) =>
      evaluate(
        load,
        `${first}
        const { z } = await load('zod');
        z.config({ jitless: true });
        const name = z.string().meta({ id: 'Name' });
        ${last}
        return [Object.keys(z.config()), z.config().jitless, name.safeParse(1).error.issues, z.toJSONSchema(z.globalRegistry)];`,
      );
    const alone = observe('', '');
    expect(Object.keys(alone.at(-1).schemas)).toEqual(['Name']);
    expect(observe(first, last)).toEqual(alone);
  });
});
