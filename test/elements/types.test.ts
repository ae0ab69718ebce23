import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';

it("the built types describe the tags for React's JSX, and their events", () => {
  const flags =
    '--noEmit --strict --skipLibCheck --jsx react-jsx --target es2022 --module nodenext --types node';
  const tsc = ['node_modules/typescript/bin/tsc', ...flags.split(' '), 'test/elements/typed-app.tsx'];
  expect(spawnSync(process.execPath, tsc, { encoding: 'utf8' })).toMatchObject({ stdout: '', status: 0 });
});
