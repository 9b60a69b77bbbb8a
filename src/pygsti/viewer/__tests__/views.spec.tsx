import { ServerConnection } from '@jupyterlab/services';
import { Signal } from '@lumino/signaling';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import React, { ComponentProps, useState } from 'react';
import { afterEach, beforeEach, vi } from 'vitest';
import {
  eventually,
  expect,
  find,
  screen,
  test,
  TestLab,
  textOf,
  texts
} from '../../../__tests__/harness';
import type { IJob, Reading } from '../messages';
import { parse } from '../parse';
import Viewer from '../Viewer';

const HEADER = '## Columns = 0 count, 1 count\n';
const SAMPLES = resolve(__dirname, '../../../../../shared/samples/gst');

const files = new Map<string, string | Buffer>();
const saved: Blob[] = [];
const download = (path: string) => new Response(new Uint8Array(Buffer.from(files.get(path)!)));

class InlineWorker {
  onmessage?: (event: object) => void;

  async postMessage(job: IJob): Promise<void> {
    this.onmessage?.({ data: await parse(download(job.download.url), job, () => undefined) });
  }

  terminate(): void {}
}

beforeEach(() => {
  files.clear();
  vi.stubGlobal('Worker', InlineWorker);
  vi.stubGlobal('fetch', async (path: string) => download(path));
  vi.spyOn(HTMLAnchorElement.prototype, 'click').mockImplementation(() => undefined);
  URL.createObjectURL = blob => String(saved.push(blob as Blob));
  URL.revokeObjectURL = () => undefined;
});
afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

const services = {
  serverSettings: ServerConnection.makeSettings(),
  contents: {
    driveName: () => '',
    getDownloadUrl: async (path: string) => path,
    get: async (path: string) => {
      if (!files.has(path)) {
        throw new ServerConnection.ResponseError(new Response('', { status: 404 }));
      }
      return { last_modified: String(files.get(path)) };
    }
  }
};

/** Shows the content as `data/file.txt`. Gives the function that has the viewer look at its files again. */
function view(lab: TestLab, content: string | Buffer): () => void {
  const path = 'data/file.txt';
  files.set(path, content);
  const context = { path, localPath: path, fileChanged: new Signal<object, void>({}) };
  const tab = { context, documents: { services }, isVisible: true };
  function Tab() {
    const [reading, set] = useState<Reading>({});
    Object.defineProperty(tab, 'reading', { set, configurable: true });
    return (
      <Viewer
        widget={tab as unknown as ComponentProps<typeof Viewer>['widget']}
        reading={reading}
      />
    );
  }
  lab.render(<Tab />);
  return () => context.fileChanged.emit();
}

const selectedRow = () => find('[role=row][aria-selected=true]');
const diagram = () => textOf('[role=img][aria-label="Circuit diagram"]');

async function exported(lab: TestLab, button: string): Promise<string> {
  saved.length = 0;
  await lab.press(button);
  await eventually(() => saved).toHaveLength(1);
  const reader = new FileReader();
  reader.readAsText(saved[0]);
  return new Promise(done => (reader.onload = () => done(reader.result as string)));
}

test('a multi data set has a total and outcomes for each set', async ({ lab }) => {
  view(lab, '## Columns = A 0 count, A 1 count, B 0 count, B 1 count\nGx 1 3 5 5\n');
  await eventually(() => texts('[role=columnheader]').slice(3)).toEqual([
    'A Total',
    'A 0',
    'A 1',
    'B Total',
    'B 0',
    'B 1'
  ]);
  expect(await selectedRow()).toHaveAccessibleName(/ 4 1 25.0% 3 75.0% 10 5 50.0% 5 50.0%$/);
});

test('a timed data set is plotted, and its times are exported', async ({ lab }) => {
  view(lab, '## d = dark\n## b = bright\nGx ddb\n');
  await eventually(() => texts('[aria-label="Outcomes over time"] circle')).toHaveLength(3);
  expect(await exported(lab, 'Export Times')).toContain('Gx,2,bright,1');
});

test('a dictionary is filtered by name, and only what matches is exported', async ({ lab }) => {
  view(lab, 'F0 {}\ngerm (GxGy)^4\n');
  await lab.fill(screen.findByRole('searchbox'), 'germ');
  await eventually(diagram).toContain('×4');
  expect(await exported(lab, 'Export CSV')).toMatch(/^name,circuit\r\ngerm,\w+\r\n$/);
});

test('a blank template says how to see its lines', async ({ lab }) => {
  view(lab, `${HEADER}Gx 0 0\n`);
  await screen.findByText(/No circuit has counts/);
  await lab.user.click(screen.getByLabelText('Keep lines without counts'));
  expect(await selectedRow()).toHaveTextContent('Gx');
});

test('it follows its file and its lookup file, and keeps the last version that could be read', async ({
  lab
}) => {
  const lookAgain = view(lab, `## Lookup = ..\\data/names.txt\n${HEADER}S<F> 1 2\n`);
  const alert = () => textOf('[role=alert]');
  await eventually(alert).toMatch(/Line 1, .*Lookup.*no such file/);
  files.set('data/names.txt', 'F GxGy\n');
  lookAgain();
  await eventually(diagram).toContain('GxGy');

  files.set('data/file.txt', `${HEADER}Gx 1 2\nGx(Gy 1 2\n`);
  lookAgain();
  await eventually(alert).toContain('Line 3, column 6: expected )');
  expect(await selectedRow()).toHaveTextContent('S<F>');

  files.delete('data/file.txt');
  lookAgain();
  await eventually(alert).toContain('there is no such file');
});

test
  .skipIf(!existsSync(SAMPLES))
  .for([
    'real_two_qubits',
    'real_four_qubits',
    'real_rb_circuits',
    'real_long_shots',
    'fixed_real_multi',
    'fixed_utf16'
  ])("pyGSTi's own %s is shown", async (name, { lab }) => {
  view(lab, readFileSync(`${SAMPLES}/${name}.txt`));
  const expected = JSON.parse(readFileSync(`${SAMPLES}/${name}.expected.json`, 'utf8'));
  const rows = expected.rows ?? expected;
  await eventually(() => textOf('.tl-Gst-summary')).toMatch(new RegExp(`^${rows.length} circuit`));
  const { lines } = rows[0].circuit ?? rows[0];
  await eventually(() => texts('.tl-GstDiagram-wire')).toEqual(lines.map(String));
});
