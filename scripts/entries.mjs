// The public entries of both packages. After a change here, run `npm run exports` to update the three manifests.

/** The source of each entry, by its subpath. `index` is the package's own name. */
export const ENTRY_SOURCES = {
  client: {
    index: 'index.ts',
    elements: 'elements/index.ts',
    languages: 'elements/languages/index.ts',
    native: 'native/index.ts',
    react: 'react/index.ts',
    schemas: 'schemas.ts',
  },
  server: {
    index: 'index.ts',
    drizzle: 'storage/drizzle/index.ts',
    metadata: 'metadata/index.ts',
    next: 'next/index.ts',
    prisma: 'storage/prisma.ts',
    redis: 'storage/redis.ts',
    schemas: 'schemas.ts',
    sql: 'storage/sql/index.ts',
    testing: 'testing/index.ts',
  },
};

/** @typedef {keyof typeof ENTRY_SOURCES} Folder */
const FOLDERS = /** @type {Folder[]} */ (Object.keys(ENTRY_SOURCES));

/** @param {Folder} folder @param {string} file Without its extension. @returns {Record<string, string>} */
function conditionsOf(folder, file) {
  // The server follows the app's format, so that the TRPCError that it throws is the app's own class.
  const byFormat = { require: `${file}.cjs`, default: `${file}.js` };
  // A page has one ceremony at a time, so wherever require() can load ESM, both formats get one copy of the client.
  return folder === 'client' ? { module: `${file}.js`, 'module-sync': `${file}.js`, ...byFormat } : byFormat;
}

/** @param {Folder} folder @param {string} base Where the package lies. @returns {[string, object][]} */
function exportsOf(folder, base) {
  return Object.keys(ENTRY_SOURCES[folder]).map((name) => [
    name === 'index' ? base : `${base}/${name}`,
    conditionsOf(folder, `${base}/dist/${name}`),
  ]);
}

/** @param {[string, { require: string }][]} entries @returns {object} The fields that lead to these entries. */
function fieldsOf(entries) {
  // TypeScript does not read `exports` under `moduleResolution: node10`, the default of `module: commonjs`.
  const subpathTypes = entries
    .filter(([path]) => path !== '.')
    .map(([path, { require }]) => [path.slice(2), [require.replace(/\.cjs$/, '.d.cts')]]);
  return {
    exports: { ...Object.fromEntries(entries), './package.json': './package.json' },
    typesVersions: { '*': Object.fromEntries(subpathTypes) },
  };
}

/** The fields that follow from the entries, by the path of their manifest. */
export const MANIFEST_FIELDS = {
  'package.json': fieldsOf(FOLDERS.flatMap((folder) => exportsOf(folder, `./${folder}`))),
  ...Object.fromEntries(
    FOLDERS.map((folder) => [`${folder}/package.json`, fieldsOf(exportsOf(folder, '.'))]),
  ),
};
