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
import { highlightsPlugin } from './page/highlights/plugin';
import { pagePlugin } from './page/plugin';
import { sectionPlugins } from './page/sections';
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
  ...sectionPlugins,
  followPlugin,
  movePlugin,
  trashPlugin,
  highlightsPlugin,
  tablePlugin,
  duplicatePlugin,
  newChildPlugin,
  migrationPlugin,
  sheetsPlugin,
  gstPlugin,
  outputsPlugin
];
