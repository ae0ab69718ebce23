// esbuild makes a chunk for each set of entries that share some code, and Node takes about a millisecond to load each
// file. Every app imports the main entry, so the chunks that it needs can be one.
import { basename } from 'node:path';
import { rollup } from 'rollup';

/** @typedef {{ name: string, text: string }} Output */

/**
 * The same modules, with all that `main` imports at its start in one file.
 * @param {import('esbuild').BuildResult<{ metafile: true, write: false }>} build
 * @param {string} main The main entry's file name. @param {string} extension @returns {Promise<Output[]>}
 */
export async function mergeChunks({ outputFiles, metafile }, main, extension) {
  const texts = new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
  const outputs = new Map(Object.entries(metafile.outputs).map(([path, output]) => [basename(path), output]));
  const importsOf = (/** @type {string} */ name, /** @type {string} */ kind) =>
    outputs
      .get(name)
      .imports.flatMap((each) => (each.kind === kind && !each.external ? basename(each.path) : []));

  const core = new Set(importsOf(main, 'import-statement'));
  for (const name of core) for (const imported of importsOf(name, 'import-statement')) core.add(imported);
  const lazy = [...outputs.keys()].flatMap((name) => importsOf(name, 'dynamic-import'));

  const bundle = await rollup({
    input: [...outputs.keys()].filter((name) => outputs.get(name).entryPoint && !lazy.includes(name)),
    external: (id) => !texts.has(id.replace(/^\.\//, '')),
    // esbuild has done that.
    treeshake: false,
    preserveEntrySignatures: 'strict',
    plugins: [{ name: 'in-memory', resolveId: (id) => basename(id), load: (name) => texts.get(name) }],
  });
  const { output } = await bundle.generate({
    entryFileNames: `[name]${extension}`,
    chunkFileNames: `[name]${extension}`,
    manualChunks: (name) => (core.has(name) ? 'core' : undefined),
    hoistTransitiveImports: false,
    minifyInternalExports: false,
  });
  return output.map(({ fileName, code }) => ({ name: fileName, text: code }));
}
