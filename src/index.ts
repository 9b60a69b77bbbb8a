import { browserPlugin } from './browser/plugin';
import { commandsPlugin } from './commands/plugin';
import { gstPlugin } from './gstview/plugin';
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
  newChildPlugin,
  gstPlugin,
  outputsPlugin
];
