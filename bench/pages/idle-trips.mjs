// With WP1.1a on show and nobody at work: the round trips a second that the drive counts.
import fs from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { args, measuring, openLab } from './lab.mjs';

const [SETTLING, SECONDS] = [12, 30];
const trips = () => JSON.parse(fs.readFileSync(args[0], 'utf8')).total;

await measuring(async page => {
  await openLab(page);
  await page.evaluate(async () => {
    await window.jupyterapp.commands.execute('tierlab:reveal', { name: 'WP1.1a' });
    await window.jupyterapp.commands.execute('tierlab:show', { name: 'WP1.1a' });
  });
  await page.locator('[data-field=temperature] input').waitFor();
  await pause(SETTLING * 1000);
  const before = trips();
  await pause(SECONDS * 1000);
  return { trips: (trips() - before) / SECONDS };
});
