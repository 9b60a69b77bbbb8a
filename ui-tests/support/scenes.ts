/** Every view and dialog, on the example project. They are audited by `views.spec.ts`, and photographed. */
import { expect } from '@playwright/test';
import path from 'node:path';
import type { Lab, ProjectFolder } from './lab';

export const THEMES = {
  light: 'JupyterLab Light',
  dark: 'JupyterLab Dark',
  contrast: 'JupyterLab Dark High Contrast'
};

const EXPERIMENT = 'WorkPackages/WP1/WP1.1';
const PAGE = '#tierlab-page';
export const DIALOG = '.jp-Dialog-content';

/** Adds history, cached results, pyGSTi's files, and in WP3 what is long, broken or not Latin. */
export async function furnish(project: ProjectFolder): Promise<void> {
  const circuits = ['Gx', 'Gy', 'GxGy', 'GxGxGy'].flatMap(germ =>
    [1, 2, 4, 8].map(power => ({ text: `Gx(${germ})^${power}Gy`, turns: germ.length * power }))
  );
  const lines = circuits.map(({ text, turns }) => {
    const count = Math.round(500 + 480 * Math.cos(turns));
    return `${text} ${count} ${1000 - count}\n`;
  });
  project.write('dataset.txt', `## Columns = 0 count, 1 count\n${lines.join('')}`);
  project.write('timed.txt', '## d = dark\n## b = bright\nGx ddbdbbdb\nGy bbbdbbdb\n');
  project.write(
    'model.txt',
    'STATESPACE: Q0(4)\nBASIS: pp\n\nPREP: rho0\nDensityMx\n1 0\n0 0\n\nGATE: Gx\nUnitaryMx\n0 1\n1 0\n'
  );
  project.write(
    'stages.py',
    `import analysis
from tierlab.cache import JsonCacher, stage
@stage(outputs=["peak"], cachers=[JsonCacher])
def fit(record):
    return analysis.fit_anatase_peak(analysis.read_table(record.tier["XRD"] / "scan.csv"))`
  );
  await project.python(`
import os
os.environ['JUPYTERHUB_USER'] = 'lab'
from stages import fit
from tierlab.cache import Record
sample = project['WP1.1c']
fit(Record(sample, {'window': 2.2}))
conclusion = sample.conclusion
sample.meta.update(conclusion='The best so far.', temperature=420.0)
sample.meta.update(conclusion=conclusion, temperature=400.0)
project['WP2.2b'].trash()
long = 'Ein sehr langer Satz über Photokatalysatoren, 光催化剂的制备, تحضير المحفز, ' * 6
odd = project['WP3.1']['Überlange試料' + 'x' * 40]
odd.setup_files(meta={'description': long, 'conclusion': 'W' * 300, 'tags': ['重复', 'a long tag ' * 6],
    'a field whose name goes on and on and on (µmol/m²/s)': 1741000000123456789, '温度': long, 'nested': {'a': [1, 2]}})
project['WP3.1']['b'].setup_files(meta={'description': 'Too hot'})
project['WP3.1']['c'].setup_files()
project['WP3.1']['d'].setup_files()
`);
  project.write(project.metaFile('WP3.1b'), '{"temperature": 5000, "solvent": "tea"}');
  project.write(project.metaFile('WP3.1b').replace('.json', ' (conflicted copy).json'), '{}');
  project.write(project.metaFile('WP3.1c'), '{"description": "Cut o');
  const sides = (ours: string, theirs: string) =>
    `<<<<<<< HEAD\n${ours}\n||||||| base\n"conclusion": "",\n"temperature": 400.0\n=======\n${theirs}\n>>>>>>> ada`;
  const marked = sides(
    '"conclusion": "Cracked at the edge.",\n"temperature": 400.0',
    '"conclusion": "Even, and clear.\\nWorth repeating.",\n"temperature": 450.0'
  );
  project.write(project.metaFile('WP3.1d'), `{\n${marked}\n}\n`);
  project.write(`${EXPERIMENT}/XRD/c/notes.md`, 'The holder was dusty.\n');
}

/** Brings the view up, and gives the selector of what is ours in it. */
type Scene = (lab: Lab, project: ProjectFolder) => Promise<string>;

async function page(lab: Lab, name: string, text: string): Promise<string> {
  await lab.run('tierlab:reveal', { name });
  await expect(await lab.show(name)).toContainText(text);
  return PAGE;
}

async function section(lab: Lab, name: string, title: string): Promise<string> {
  await page(lab, name, title);
  await lab.settled();
  await lab.tierPage
    .getByRole('heading', { name: title, exact: true })
    .evaluate(heading => heading.parentElement!.scrollIntoView());
  return PAGE;
}

async function comparison(lab: Lab, view: string): Promise<string> {
  await page(lab, 'WP1.1', 'Samples');
  await lab.tierPage.getByRole('button', { name: view, exact: true }).first().click();
  return section(lab, 'WP1.1', 'Samples');
}

async function dialog(lab: Lab, command: string, args: object, text: string): Promise<string> {
  await lab.start(`tierlab:${command}`, args);
  await expect(lab.dialog).toContainText(text);
  return DIALOG;
}

function viewer(file: string, text: string): Scene {
  return async (lab, project) => {
    await lab.run('tierlab:open-file', { path: `${path.basename(project.folder)}/${file}` });
    await expect(lab.page.locator('.tl-Gst')).toContainText(text);
    return '.tl-Gst';
  };
}

export const SCENES: Record<string, Scene> = {
  async tree(lab) {
    await page(lab, 'WP3.1c', 'cut off');
    return '#tierlab-browser';
  },
  page: lab => page(lab, 'WP1.1', 'WP1.1f'),
  home: async lab => (await lab.show('Home')) && PAGE,
  sample: lab => page(lab, 'WP1.1c', 'History'),
  'data-set': lab => page(lab, 'WP1.1c-XRD', 'scan.csv'),
  long: lab => page(lab, `WP3.1Überlange試料${'x'.repeat(40)}`, '温度'),
  broken: lab => page(lab, 'WP3.1b', 'conflicted copy'),
  async merge(lab) {
    await page(lab, 'WP3.1d', 'conflict marks');
    await lab.tierPage.getByRole('button', { name: 'Merge…' }).click();
    await lab.dialog.getByLabel('Worth repeating').check();
    return DIALOG;
  },
  'odd-table': lab => section(lab, 'WP3.1', 'Samples'),
  highlights: lab => section(lab, 'WP1.1c', 'Highlights'),
  files: lab => section(lab, 'WP1.1c', 'Files'),
  async cached(lab) {
    await page(lab, 'WP1.1c', 'Cached results');
    await lab.tierPage.getByRole('button', { name: 'fit', exact: true }).click();
    return section(lab, 'WP1.1c', 'Cached results');
  },
  history: lab => section(lab, 'WP1.1c', 'History'),
  gallery: lab => comparison(lab, 'Gallery'),
  async plot(lab) {
    await comparison(lab, 'Plot');
    const choose = (axis: string, label: string) =>
      lab.tierPage.getByLabel(axis, { exact: true }).selectOption({ label });
    await choose('X', 'temperature (°C)');
    await choose('Y', 'efficiency (%)');
    await choose('Colour', 'solvent');
    return PAGE;
  },
  table: lab => comparison(lab, 'Table'),
  async search(lab) {
    const query = 'calcined temperature > 350';
    await lab.run('tierlab:show-table', { query });
    await lab.run('tierlab:search', { query });
    await expect(lab.sidebar.getByRole('option').first()).toBeVisible();
    return '#tierlab-browser, #tierlab-table';
  },
  async notebook(lab, project) {
    await lab.run('tierlab:reveal', { name: 'WP1.1c' });
    await lab.run('docmanager:open', {
      path: `${path.basename(project.folder)}/${EXPERIMENT}/WP1.1c.ipynb`
    });
    await expect(lab.notebook.getByLabel('temperature')).toBeVisible();
    return '.tl-Output';
  },
  async 'new-child'(lab) {
    await dialog(lab, 'new-child', { parent: 'WP1.1' }, 'WP1.1g');
    await lab.dialog.getByLabel('Description').fill('Calcined at 450 °C');
    await lab.dialog.getByLabel('temperature').fill('4500');
    await lab.dialog.getByLabel('solvent').focus();
    return DIALOG;
  },
  async rename(lab) {
    await dialog(lab, 'rename', { name: 'WP1.1' }, 'WP1.1');
    await lab.dialog.getByLabel('Identifier').fill('7');
    await expect(lab.dialog).toContainText('WP1.7a');
    return DIALOG;
  },
  move: lab => dialog(lab, 'move', { name: 'WP1.1c', parent: 'WP1.2' }, 'WP1.2g'),
  trash: lab => dialog(lab, 'show-trash', {}, 'WP2.2b'),
  'empty-trash': lab => dialog(lab, 'empty-trash', {}, 'WP2.2b'),
  'import-start': lab => dialog(lab, 'import', { parent: 'WP1.1' }, 'Choose a file'),
  async import(lab) {
    await dialog(lab, 'import', { parent: 'WP1.1' }, 'Choose a file');
    const sheet =
      'id;Temperature (°C);solvent;Made on;mass\nf;720;;;\ng;450;water;28.03.2025;12,5\nh;hot;DMF;31.03.2025;11';
    const file = { name: 'plan.csv', mimeType: 'text/csv', buffer: Buffer.from(sheet) };
    await lab.dialog.locator('input[type=file]').setInputFiles(file);
    await expect(lab.dialog).toContainText('1 to mend');
    return DIALOG;
  },
  export: lab => dialog(lab, 'export', { name: 'WP1.1' }, 'CSV'),
  'gst-data': viewer('dataset.txt', 'Gx(Gx)^8Gy'),
  'gst-timed': viewer('timed.txt', 'bright'),
  'gst-model': viewer('model.txt', 'rho0')
};

/** Yields each scene once it is drawn, and clears it away afterwards. */
export async function* play(lab: Lab, project: ProjectFolder, names = Object.keys(SCENES)) {
  for (const name of names) {
    const selector = await SCENES[name](lab, project);
    await lab.page.mouse.move(0, 0);
    await lab.settled();
    yield { name, selector };
    if (selector === DIALOG) {
      await lab.dialog
        .getByRole('button', { name: /^(Cancel|Close)$/ })
        .last()
        .click();
    } else {
      await lab.page.evaluate(() => window.jupyterapp.shell.currentWidget?.dispose());
    }
  }
}
