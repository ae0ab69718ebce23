import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';

/** For `describeWith`. */
export const missingModules =
  !existsSync(new URL('node_modules', import.meta.url)) && 'the native modules (npm ci --prefix test/native)';

export const load = createRequire(import.meta.url);
