import Ajv from 'ajv';
import { readFileSync } from 'node:fs';
import { parse } from 'smol-toml';
import { expect, it } from 'vitest';
import { schemas } from '../../scripts/schemas.js';
import { run } from '../../src/index.js';
import { formatSettingsFile } from '../../src/system/settings/file.js';
import { resolveSettings } from '../../src/system/settings/resolve.js';
import { example } from '../guest.js';

const published = (name) =>
  JSON.parse(readFileSync(new URL(`../../schemas/${name}`, import.meta.url), 'utf8'));

it('the published schemas are current; `make schemas` rewrites them', () => {
  for (const [name, schema] of Object.entries(schemas())) expect(published(name)).toEqual(schema);
});

it('reports fit their schema, and a broken one does not', () => {
  const valid = new Ajv().compile(published('report.schema.json'));
  const reports = [
    run(example('advice.s')),
    run(example('matrix.s'), { settings: { limits: { instructions: 1e5 } } }),
    run(example('fork.s')),
  ];
  for (const report of reports)
    expect([valid(JSON.parse(JSON.stringify(report))), valid.errors]).toEqual([true, null]);
  expect(valid({ ...reports[0], faults: {} })).toBe(false);
});

it('settings files fit theirs, and a misspelt key does not', () => {
  const valid = new Ajv().compile(published('settings.schema.json'));
  expect([valid(parse(formatSettingsFile(resolveSettings()))), valid.errors]).toEqual([true, null]);
  expect(valid({ preset: 'ssd', disk: { latency: 5e6 } })).toBe(true);
  expect(valid({ disk: { latncy: '5ms' } })).toBe(false);
});
