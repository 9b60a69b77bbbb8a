import { browserPlugin } from './browser/plugin';
import { cachedPlugin } from './cached/plugin';
import { commandsPlugin } from './commands/plugin';
import { duplicatePlugin } from './duplicate/plugin';
import { filesPlugin } from './files/plugin';
import { followPlugin } from './follow/plugin';
import { gstPlugin } from './gstview/plugin';
import { highlightsPlugin } from './highlights/plugin';
import { historyPlugin } from './history/plugin';
import { linksPlugin } from './links/plugin';
import { migrationPlugin } from './migration/plugin';
import { movePlugin } from './move/plugin';
import { newChildPlugin } from './newchild/plugin';
import { outputsPlugin } from './notebook/plugin';
import { sheetsPlugin } from './sheets/plugin';
import { labPlugin, storePlugin } from './store/plugin';
import { tablePlugin } from './table/plugin';
import { pagePlugin } from './tierpage/plugin';
import { trashPlugin } from './trash/plugin';

export * from './tokens';

export default [
  storePlugin,
  labPlugin,
  commandsPlugin,
  browserPlugin,
  pagePlugin,
  historyPlugin,
  followPlugin,
  movePlugin,
  trashPlugin,
  highlightsPlugin,
  filesPlugin,
  cachedPlugin,
  tablePlugin,
  linksPlugin,
  duplicatePlugin,
  newChildPlugin,
  migrationPlugin,
  sheetsPlugin,
  gstPlugin,
  outputsPlugin
];
