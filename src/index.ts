import { browserPlugin } from './browser/plugin';
import { cachedPlugin } from './cached/plugin';
import { commandsPlugin } from './commands/plugin';
import { filesPlugin } from './files/plugin';
import { gstPlugin } from './gstview/plugin';
import { highlightsPlugin } from './highlights/plugin';
import { migrationPlugin } from './migration/plugin';
import { newChildPlugin } from './newchild/plugin';
import { outputsPlugin } from './notebook/plugin';
import { labPlugin, storePlugin } from './store/plugin';
import { pagePlugin } from './tierpage/plugin';

export * from './tokens';

export default [
  storePlugin,
  labPlugin,
  commandsPlugin,
  browserPlugin,
  pagePlugin,
  highlightsPlugin,
  filesPlugin,
  cachedPlugin,
  newChildPlugin,
  migrationPlugin,
  gstPlugin,
  outputsPlugin
];
