// Builds the package in the current folder: ESM, CommonJS, the types of both, and the licences of what is bundled.
// A package is bundled unless the manifest names it as a dependency or a peer. Only zod is both.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import * as esbuild from 'esbuild';
import * as tsup from 'tsup';
import ts from 'typescript';
import { ENTRY_SOURCES } from './entries.mjs';
import { mergeChunks } from './merge-chunks.mjs';

/** Jest cannot require() a package that is ESM only, so the CommonJS build has its own copy of these. */
const ESM_ONLY = ['@noble/curves', '@noble/post-quantum'];
/** "#crypto" stays an import, so that the app's runtime or bundler picks one of these by its conditions. */
const CRYPTO_SOURCES = { 'crypto-node': '../src/crypto/node.ts', 'crypto-web': '../src/crypto/web.ts' };

/** @param {string} path @returns {string} */
const read = (path) => readFileSync(path, 'utf8');

const folder = basename(process.cwd());
const entries = ENTRY_SOURCES[folder];
const { dependencies, peerDependencies, peerDependenciesMeta, sideEffects } = JSON.parse(
  read('package.json'),
);
// Next.js is named only in `peerDependenciesMeta`. A range would stop npm from installing us beside an older Next.js.
const installed = Object.keys({ ...dependencies, ...peerDependencies, ...peerDependenciesMeta });

/**
 * ES modules, in which entries share chunks and each `import()` has its own.
 * @param {Record<string, string>} entryPoints @param {string} extension @param {string[]} external
 */
async function bundle(entryPoints, extension, external) {
  const build = await esbuild.build({
    entryPoints,
    external: [...external, '#crypto', 'node:*'],
    outdir: 'dist',
    outExtension: { '.js': extension },
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'neutral',
    // Only lit-html's build for Node can be imported without a DOM. In a browser it works as the other does.
    conditions: folder === 'client' ? ['node'] : [],
    target: 'es2022',
    metafile: true,
    write: false,
  });
  // An app's bundler joins the client's chunks, and drops those that the page does not use.
  const files =
    folder === 'server' && 'index' in entryPoints
      ? await mergeChunks(build, `index${extension}`, extension)
      : build.outputFiles.map(({ path, text }) => ({ name: basename(path), text }));
  return { files, inputs: Object.keys(build.metafile.inputs) };
}

/** The builds of one format. @param {string} extension @param {string[]} external */
function bundleAll(extension, external) {
  if (folder === 'client') return Promise.all([bundle(entries, extension, external)]);
  const { schemas, ...others } = entries;
  // Nothing imports the command, so it needs one format and no types.
  const commands = extension === '.js' && { cli: 'cli/main.ts' };
  // Loading zod's many files would take longer than all the rest, so the server has a copy of the parts that it
  // uses. The schemas that an app imports stay on the installed zod, to be combined with the app's own.
  const withoutZod = external.filter((name) => name !== 'zod');
  return Promise.all([
    bundle({ ...others, ...commands }, extension, withoutZod),
    // The other entries' shared chunk imports these, so they must not import it in turn.
    ...Object.entries(CRYPTO_SOURCES).map(([name, path]) => bundle({ [name]: path }, extension, withoutZod)),
    bundle({ schemas }, extension, external),
  ]);
}

/** esbuild splits only ESM, so each chunk is converted afterwards. @param {string} code @returns {string} */
function toCommonJs(code) {
  return esbuild.transformSync(code, {
    format: 'cjs',
    // Jest refuses import(). This makes it a require() that is just as late.
    supported: { 'dynamic-import': false },
    tsconfigRaw: { compilerOptions: { alwaysStrict: true } },
  }).code;
}

/**
 * esbuild imports each shared chunk for its effects. The client has none, and says so, so an app's bundler would
 * warn of these imports. @param {string} code @returns {string}
 */
function withoutBareImports(code) {
  return sideEffects === false ? code.replace(/^import "\.\/chunk-.*";\n/gm, '') : code;
}

/** @param {string[]} inputs The files that were bundled. */
function writeLicences(inputs) {
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...packages].sort().map((path) => {
    const { name, version } = JSON.parse(read(join(path, 'package.json')));
    const licence = readdirSync(path).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} is bundled, but has no licence file to ship`);
    return `# ${name} ${version}\n\n${read(join(path, licence))}`;
  });
  if (notices.length > 0) writeFileSync('dist/THIRD-PARTY-LICENSES.txt', notices.join('\n\n'));
}

/**
 * Writes a declaration file for each source file, and gives those of the entries. tsup could do this, but it would
 * also check every file, which takes most of a git install's time and is the job of `npm run typecheck`.
 * @param {string} outDir @returns {Record<string, string>}
 */
function declareEntries(outDir) {
  const { options } = ts.convertCompilerOptionsFromJson(
    JSON.parse(read('../tsconfig.json')).compilerOptions,
    '..',
  );
  const output = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
  const sources = Object.values(entries).map((path) => resolve(path));
  const program = ts.createProgram(sources, { ...options, ...output, rootDir: resolve('..'), outDir });
  const { diagnostics } = program.emit();
  if (diagnostics.length > 0)
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  return Object.fromEntries(
    Object.entries(entries).map(([name, path]) => [name, join(outDir, folder, path.replace(/ts$/, 'd.ts'))]),
  );
}

/** The types are the same in both formats, so they are worked out once. */
async function writeTypes() {
  const scratch = mkdtempSync(join(tmpdir(), 'passkeys-types-'));
  try {
    const entry = declareEntries(scratch);
    await tsup.build({ entry, dts: { only: true }, format: 'esm', tsconfig: '../tsconfig.json' });
  } finally {
    rmSync(scratch, { recursive: true });
  }
  for (const file of readdirSync('dist').filter((name) => name.endsWith('.d.ts'))) {
    const types = read(join('dist', file)).replace(/(['"]\.\/[\w.-]+)\.js(?=['"])/g, '$1.cjs');
    writeFileSync(join('dist', file.replace(/\.ts$/, '.cts')), types);
  }
}

const requirable = installed.filter((name) => !ESM_ONLY.includes(name));
const [esm, commonJs] = await Promise.all([bundleAll('.js', installed), bundleAll('.cjs', requirable)]);
rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
for (const { name, text } of esm.flatMap(({ files }) => files)) {
  writeFileSync(join('dist', name), withoutBareImports(text), {
    mode: text.startsWith('#!') ? 0o755 : 0o644,
  });
}
for (const { name, text } of commonJs.flatMap(({ files }) => files)) {
  writeFileSync(join('dist', name), toCommonJs(text));
}
writeLicences([...esm, ...commonJs].flatMap(({ inputs }) => inputs));
await writeTypes();
