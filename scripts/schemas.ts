/** Writes schemas/ from the table of settings and the types of the report and the grades. A test keeps them current. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import {
  AnyType,
  createFormatter,
  createParser,
  createProgram,
  DEFAULT_CONFIG,
  SchemaGenerator,
} from 'ts-json-schema-generator';
import * as z from 'zod/mini';
import { Setting } from '../src/system/settings/kinds.js';
import { PRESETS } from '../src/system/settings/presets.js';
import { SETTINGS_VERSION } from '../src/system/settings/resolve.js';
import { SETTINGS } from '../src/system/settings/table.js';

const DRAFT = 'http://json-schema.org/draft-07/schema#';

/** The values that a setting takes once it has been read. */
function valueSchema(setting: Setting<unknown>): object {
  const schema = z.toJSONSchema(setting.schema, { target: 'draft-7' });
  delete schema.$schema;
  return schema;
}

/** In a file, a quantity may also be text with a unit. */
function inputSchema(setting: Setting<unknown>): object {
  const value = valueSchema(setting);
  const withUnit = { type: 'string', pattern: '^\\s*[0-9.]' };
  const forms = JSON.stringify(value).includes('"number"') ? { anyOf: [value, withUnit] } : value;
  return { description: setting.doc, default: setting.write(setting.initial), ...forms };
}

function groupSchema(
  group: object,
  leaf: (setting: Setting<unknown>) => object,
): { type: string; properties: object } {
  const members = Object.entries(group).map(([name, member]) => [
    name,
    member instanceof Setting ? leaf(member) : groupSchema(member, leaf),
  ]);
  return {
    type: 'object',
    properties: Object.fromEntries(members),
    ...(leaf === inputSchema && { additionalProperties: false }),
  };
}

function settingsSchema(): object {
  const schema = groupSchema(SETTINGS, inputSchema);
  const extras = {
    $schema: { type: 'string' },
    version: { const: SETTINGS_VERSION },
    preset: { enum: Object.keys(PRESETS) },
  };
  return {
    $schema: DRAFT,
    title: 'pagewalk settings',
    ...schema,
    properties: { ...extras, ...schema.properties },
  };
}

/** Later releases may add fields, so objects stay open. */
function typeSchema(file: string, type: string): { properties?: object } {
  const path = fileURLToPath(new URL(`../src/${file}`, import.meta.url));
  const options = {
    ...DEFAULT_CONFIG,
    path,
    topRef: false,
    additionalProperties: true,
    skipTypeCheck: true,
  };
  const program = createProgram(options);
  // Config's type is computed from the table of settings, so its schema comes from there too.
  const parser = createParser(program, options, (chain) =>
    chain.addNodeParser({
      supportsNode: (node) => node.pos >= 0 && node.getText() === 'Config',
      createType: () => new AnyType(),
    }),
  );
  return new SchemaGenerator(program, parser, createFormatter(options), options).createSchema(type);
}

function reportSchema(): object {
  const schema = typeSchema('system/report.ts', 'Report');
  return {
    ...schema,
    title: 'pagewalk report',
    properties: { ...schema.properties, config: groupSchema(SETTINGS, valueSchema) },
  };
}

export function schemas(): Record<string, object> {
  return {
    'settings.schema.json': settingsSchema(),
    'report.schema.json': reportSchema(),
    'grades.schema.json': {
      ...typeSchema('analysis/grading/grades.ts', 'Grades'),
      title: 'pagewalk grades',
    },
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  mkdirSync('schemas', { recursive: true });
  for (const [name, schema] of Object.entries(schemas()))
    writeFileSync(`schemas/${name}`, `${JSON.stringify(schema, null, 2)}\n`);
}
