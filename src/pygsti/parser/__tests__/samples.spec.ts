import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { HEAD_BYTES, parseCircuit, recognize, type Circuit } from '..';
import { errorOf, expectClose, PARSERS } from './helpers';

const folder = resolve(__dirname, '../../../../../shared/samples/gst');
const present = existsSync(folder);
const read = (name: string) => readFileSync(resolve(folder, name));
const json = (name: string) => (present ? JSON.parse(read(name).toString()) : []);

interface Sample {
  file: string;
  kind: keyof typeof PARSERS;
  options?: Record<string, unknown>;
  expected: string;
}

describe.skipIf(!present)("pyGSTi's own readings (skipped without ../shared/samples/gst)", () => {
  it.each<Sample>(json('index.json'))('$expected', ({ file, kind, options = {}, expected }) => {
    const camelCased = Object.entries(options).map(([name, value]) => [
      name.replace(/_(.)/g, (_, letter) => letter.toUpperCase()),
      value
    ]);
    const result = PARSERS[kind](read(file), {
      ...Object.fromEntries(camelCased),
      readLookup: read
    });
    expectClose(result, json(expected), kind === 'model' ? 0 : 1e-6);
    expect(recognize(read(file).subarray(0, HEAD_BYTES))?.kind).toBe(kind);
  });

  it('gives every circuit its result', () => {
    const cases: { text: string; expected?: Circuit }[] = json('circuits.json');
    expect(cases.length).toBeGreaterThan(100);
    for (const { text, expected } of cases) {
      if (expected) {
        expect(parseCircuit(text), text).toStrictEqual(expected);
      } else {
        expect(errorOf(() => parseCircuit(text)).reason, text).toContain('expected');
      }
    }
  });
});
