import { gzipSync } from 'node:zlib';
import { type BuildOptions, buildSync } from 'esbuild';

/** A minified bundle of the built packages, as an app's bundler would make it. */
export function bundle(contents: string, options: BuildOptions = {}) {
  const { outputFiles, metafile, warnings } = buildSync({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    minify: true,
    format: 'esm',
    logLevel: 'silent',
    ...options,
    write: false,
    metafile: true,
  });
  const text = outputFiles.map((file) => file.text).join('');
  return { text, warnings, gzipped: gzipSync(text).length, inputs: Object.keys(metafile.inputs) };
}

const TRPC_PAGE = `import { createTRPCClient, httpBatchLink } from '@trpc/client';
  globalThis.trpc = createTRPCClient({ links: [httpBatchLink({ url: '/trpc' })] });`;

/** The gzipped bytes that these exports of the client add to a page that has @trpc/client. */
export function addedBytes(names: string) {
  const page = `${TRPC_PAGE} import { ${names} } from '@trpc-passkeys/client'; globalThis.used = [${names}];`;
  return bundle(page).gzipped - bundle(TRPC_PAGE).gzipped;
}

/** The gzipped bytes that all of the elements add to a page that has the client. */
export function bytesOfElements() {
  const page = `${TRPC_PAGE} import { createPasskeyClient } from '@trpc-passkeys/client'; globalThis.used = createPasskeyClient;`;
  const withElements = `${page} import * as elements from '@trpc-passkeys/client/elements'; globalThis.elements = elements;`;
  return bundle(withElements).gzipped - bundle(page).gzipped;
}
