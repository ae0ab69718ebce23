import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { MANIFEST_FIELDS } from '../../scripts/entries.mjs';
import { readManifest } from './entries';

const [root, client, server] = ['.', 'client', 'server'].map(readManifest);

describe('the manifests', () => {
  it.each(Object.entries(MANIFEST_FIELDS))('have in %s what `npm run exports` writes', (path, fields) => {
    const { exports, typesVersions } = JSON.parse(readFileSync(path, 'utf8'));
    // As text, since the order of conditions decides which one wins.
    expect(JSON.stringify({ exports, typesVersions }, null, 2)).toBe(JSON.stringify(fields, null, 2));
  });

  it.each(['dependencies', 'peerDependencies', 'peerDependenciesMeta'])(
    'give a git install the %s of both packages',
    (field) => expect(root[field]).toEqual({ ...client[field], ...server[field] }),
  );
});

describe("the server's licence notices", () => {
  it('hold the text of each package that is bundled', () => {
    const notices = readFileSync('server/dist/THIRD-PARTY-LICENSES.txt', 'utf8');
    const code = readdirSync('server/dist')
      .filter((file) => /\.c?js$/.test(file))
      .map((file) => readFileSync(`server/dist/${file}`, 'utf8'))
      .join('\n');
    const bundled = new Set(code.match(/(?<=^\/\/ \.\.\/)node_modules\/(@[^/]+\/)?[^/]+/gm));
    for (const name of ['asn1js', 'cbor-x', 'zod']) expect(bundled).toContain(`node_modules/${name}`);
    for (const folder of [...bundled, 'node_modules/@noble/curves', 'node_modules/@noble/post-quantum'])
      expect(notices).toContain(readFileSync(`${folder}/LICENSE`, 'utf8'));
  });
});

it("the client's licence notices hold that of lit-html, which is bundled", () => {
  const licence = readFileSync('node_modules/lit-html/LICENSE', 'utf8');
  expect(readFileSync('client/dist/THIRD-PARTY-LICENSES.txt', 'utf8')).toContain(licence);
});
