// Writes the files that are made from the Python code. With --check it only compares.
import fs from 'node:fs';
import path from 'node:path';
import { compile } from 'json-schema-to-typescript';
import { python, root, run } from './tools.mjs';

const printedBy = (script, ...args) =>
  run(python, ['-X', 'utf8', '-m', `scripts.${script}`, ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
    encoding: 'utf8'
  }).replaceAll('\r\n', '\n');

const schema = printedBy('api_schema');
const files = {
  'schema/api.json': schema,
  'src/data/generated.ts': await compile(JSON.parse(schema), 'Api', {
    bannerComment: "// Made from the server's models by `npm run generate`. Do not edit.",
    ignoreMinAndMaxItems: true,
    style: JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8')).prettier
  }),
  'schema/public-api.txt': printedBy('public_api'),
  'docs/cli.md': printedBy('reference', 'cli'),
  'docs/http-api.md': printedBy('reference', 'http')
};

for (const [name, text] of Object.entries(files)) {
  const file = path.join(root, name);
  if (!process.argv.includes('--check')) {
    fs.writeFileSync(file, text);
  } else if (fs.readFileSync(file, 'utf8').replaceAll('\r\n', '\n') !== text) {
    console.error(`${name} differs from the code. Run \`npm run generate\`, and read the diff.`);
    process.exitCode = 1;
  }
}
