// Writes the API's JSON schema and its TypeScript types from the server's models. With --check it only compares.
import fs from 'node:fs';
import path from 'node:path';
import { compile } from 'json-schema-to-typescript';
import { python, root, run } from './tools.mjs';

const schema = run(python, ['-m', 'scripts.api_schema'], {
  stdio: ['ignore', 'pipe', 'inherit'],
  encoding: 'utf8'
}).replaceAll('\r\n', '\n');
const types = await compile(JSON.parse(schema), 'Api', {
  bannerComment: "// Made from the server's models by `npm run generate`. Do not edit.",
  ignoreMinAndMaxItems: true,
  style: JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8')).prettier
});

for (const [name, text] of [
  ['schema/api.json', schema],
  ['src/api/generated.ts', types]
]) {
  const file = path.join(root, name);
  if (!process.argv.includes('--check')) {
    fs.writeFileSync(file, text);
  } else if (fs.readFileSync(file, 'utf8').replaceAll('\r\n', '\n') !== text) {
    console.error(`${name} differs from the server's models. Run \`npm run generate\`.`);
    process.exitCode = 1;
  }
}
