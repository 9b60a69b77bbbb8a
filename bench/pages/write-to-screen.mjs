// With WP1.1a on show: the time from a write by another program to the screen, then how the page bears a burst.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { args, measuring, median, openLab } from './lab.mjs';

const [python, folder, serverId] = args;
const file = `${folder}/WorkPackages/WP1/WP1.1/.smpls/WP1.1a.json`;

/** The server's processor time so far, in seconds. Linux only. */
function serverTime() {
  const fields = fs.readFileSync(`/proc/${serverId}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

async function serverLoad(seconds) {
  const before = serverTime();
  await pause(seconds * 1000);
  return (serverTime() - before) / seconds;
}

await measuring(async page => {
  await openLab(page);
  await page.evaluate(async () => {
    await window.jupyterapp.commands.execute('tierlab:reveal', { name: 'WP1.1a' });
    await window.jupyterapp.commands.execute('tierlab:show', { name: 'WP1.1a' });
  });
  const shown = value =>
    page.waitForFunction(
      wanted => document.querySelector('[data-field=temperature] input')?.value === wanted,
      `${value}`
    );
  const meta = JSON.parse(fs.readFileSync(file, 'utf8'));
  await shown(meta.temperature);

  // Idle starts when the index has been built.
  for (let tries = 0; tries < 60; tries++) {
    if ((await serverLoad(3)) < 0.2) {
      break;
    }
  }
  const idle = await serverLoad(30);

  const times = [];
  for (let value = 1001; value <= 1021; value++) {
    await pause(300 + ((value * 97) % 400)); // So that writes fall at every point of the watcher's round.
    const start = performance.now();
    fs.writeFileSync(file, JSON.stringify({ ...meta, temperature: value }));
    await shown(value);
    times.push((performance.now() - start) / 1000);
  }

  await page.evaluate(() => {
    window.longestFrame = 0;
    const next = before => now => {
      window.longestFrame = Math.max(window.longestFrame, now - before);
      requestAnimationFrame(next(now));
    };
    requestAnimationFrame(next(performance.now()));
  });
  const burst =
    "from cas_project import project\nfor i in range(10_000): project['WP1.1'][chr(122 - i % 26)].meta['temperature'] = i";
  await once(
    spawn(python, ['-c', `${burst}\nproject['WP1.1a'].meta['temperature'] = ${meta.temperature}`], {
      cwd: folder,
      stdio: 'inherit'
    }),
    'exit'
  );
  await shown(meta.temperature);
  const longestFrame = (await page.evaluate(() => window.longestFrame)) / 1000;
  return { idle, median: median(times), worst: Math.max(...times), longestFrame };
});
