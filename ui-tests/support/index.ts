/** The fixtures: one server for the whole run, and for each test a project of its own below the server's root. */
import { test as base, BrowserContext, expect } from '@playwright/test';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { Lab, ProjectFolder } from './lab';
import { PYTHON, REPOSITORY, Server, SHARED, temporaryFolder } from './server';

export { expect, Lab, ProjectFolder, REPOSITORY, Server, SHARED, temporaryFolder };

/** `lab` is tests/lab_project.py, `example` is the one in examples/, and the last two are Cassini's. */
export type Sample = 'lab' | 'example' | 'solar' | 'book';

export function writeProject(sample: Sample, folder: string): ProjectFolder {
  const project = new ProjectFolder(folder);
  if (sample === 'lab') {
    execFileSync(PYTHON, [path.join(REPOSITORY, 'tests', 'lab_project.py'), folder]);
  } else if (sample === 'example') {
    fs.cpSync(path.join(REPOSITORY, 'examples', 'catalysts'), folder, { recursive: true });
  } else {
    const source = path.join(SHARED, 'samples', 'projects', sample);
    // Not a plain copy, which would be read-only as the originals are.
    for (const name of fs.readdirSync(source, { recursive: true, encoding: 'utf8' })) {
      if (fs.statSync(path.join(source, name)).isFile()) {
        project.write(name, fs.readFileSync(path.join(source, name)));
      }
    }
    project.write(
      'cas_project.py',
      project.read('cas_project.py').replaceAll('cassini', 'tierlab')
    );
  }
  return project;
}

/** Call this in a test or group that reads ../shared. */
export function needsShared(): void {
  test.skip(
    !fs.existsSync(SHARED),
    '../shared, which holds files that other programs wrote, is absent'
  );
}

export const test = base.extend<
  { sample: Sample; project: ProjectFolder; lab: Lab },
  { server: Server; profile: BrowserContext }
>({
  sample: ['lab', { option: true }],

  server: [
    // eslint-disable-next-line no-empty-pattern
    async ({}, provide) => {
      const server = await Server.start({ root: temporaryFolder() });
      await provide(server);
      await server.stop();
      fs.rmSync(server.root, { recursive: true, force: true, maxRetries: 5 });
    },
    { scope: 'worker', timeout: 120_000 }
  ],

  // A profile on disk keeps JupyterLab's compiled code, which spares each test a third of its start.
  profile: [
    async ({ playwright, launchOptions }, provide, { project: { use } }) => {
      const folder = temporaryFolder();
      const { viewport, locale, timezoneId } = use;
      const options = { ...launchOptions, viewport, locale, timezoneId };
      const profile = await playwright.chromium.launchPersistentContext(folder, options);
      await provide(profile);
      await profile.close();
      fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
    { scope: 'worker' }
  ],

  context: async ({ profile, actionTimeout }, provide) => {
    const before = profile.pages();
    profile.setDefaultTimeout(actionTimeout);
    await provide(profile);
    for (const page of profile.pages().filter(page => !before.includes(page))) {
      await page.close();
    }
  },

  project: async ({ server, sample }, provide) => {
    const project = writeProject(sample, fs.mkdtempSync(path.join(server.root, `${sample}-`)));
    await server.request('tierlab/api/project/open', 'POST', {
      path: path.basename(project.folder)
    });
    await provide(project);
    for (const { id } of (await server.request('api/sessions')) as { id: string }[]) {
      // The closing page may end a session first.
      await server.request(`api/sessions/${id}`, 'DELETE').catch(() => undefined);
    }
  },

  lab: async ({ page, server, project: _ }, provide) => {
    const lab = new Lab(page, server);
    await lab.goto();
    // In a new workspace the sidebar comes forward, and must not take the focus from a test.
    await expect(lab.sidebar.getByRole('tree')).toBeVisible();
    await provide(lab);
    expect(lab.errors).toEqual([]);
  }
});
