import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { describeWith } from '../support/needs';
import { missingModules } from './installed';

describeWith(missingModules, "the native modules' own types", () => {
  it('fit their adapters, and not each other', () => {
    const flags = '--noEmit --strict --skipLibCheck --target es2023 --module preserve --types node'.split(
      ' ',
    );
    const tsc = ['node_modules/typescript/bin/tsc', ...flags, 'test/native/typed-app.ts'];
    expect(spawnSync(process.execPath, tsc, { encoding: 'utf8' })).toMatchObject({ stdout: '', status: 0 });
  });
});
