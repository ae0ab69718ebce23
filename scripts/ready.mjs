// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work on a fresh clone.
// Its arguments are folders to install besides the root.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** @param {string} path @returns {number} When it last changed; 0 if it is missing. */
const modifiedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** @param {string} folder @returns {number} When a source file below it last changed. */
function newestSource(folder) {
  const times = readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name !== 'dist' && name !== 'node_modules')
    .map((entry) => (entry.isDirectory() ? newestSource : modifiedAt)(join(folder, entry.name)));
  return Math.max(0, ...times);
}

// As `prepare`, this is part of an install. npm runs that twice for a git URL, and one build is enough.
const folders = process.env.npm_lifecycle_event === 'prepare' ? [] : ['.', ...process.argv.slice(2)];
for (const folder of folders) {
  if (modifiedAt(`${folder}/node_modules/.package-lock.json`) < modifiedAt(`${folder}/package-lock.json`)) {
    execSync(`npm ci --include=dev --prefix ${folder}`, { stdio: 'inherit' });
  }
}
const builtAt = Math.min(modifiedAt('client/dist/index.d.cts'), modifiedAt('server/dist/index.d.cts'));
const sourcesAt = ['shared', 'src', 'server', 'client', 'scripts'].map(newestSource);
// Some packages are bundled, so an install also puts the build out of date.
if (builtAt < Math.max(...sourcesAt, modifiedAt('node_modules/.package-lock.json'))) {
  execSync('npm run build', { stdio: 'inherit' });
}
