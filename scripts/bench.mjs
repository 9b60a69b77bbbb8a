// `npm run bench`: set up, then run all benchmarks, or those that are named.
import { setUp, setUpBrowser } from './setup.mjs';
import { python, run } from './tools.mjs';

setUp('dev');
setUpBrowser();
run(python, ['-m', 'bench', ...process.argv.slice(2)]);
