import { duplicatePlugin } from './actions/duplicate/plugin';
import { movePlugin } from './actions/move/plugin';
import { newChildPlugin } from './actions/newchild/plugin';
import { commandsPlugin } from './actions/open/plugin';
import { sheetsPlugin } from './actions/sheets/plugin';
import { trashPlugin } from './actions/trash/plugin';
import { tablePlugin } from './compare/plugin';
import { followPlugin } from './notebook/follow/plugin';
import { migrationPlugin } from './notebook/migration/plugin';
import { outputsPlugin } from './notebook/plugin';
import { cachedPlugin } from './page/cached/plugin';
import { filesPlugin } from './page/files/plugin';
import { highlightsPlugin } from './page/highlights/plugin';
import { historyPlugin } from './page/history/plugin';
import { linksPlugin } from './page/links/plugin';
import { pagePlugin } from './page/plugin';
import { gstPlugin } from './pygsti/viewer/plugin';
import { browserPlugin } from './sidebar/plugin';
import { labPlugin, storePlugin } from './ui/plugin';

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
