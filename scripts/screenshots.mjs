// `npm run screenshots` retakes the manual's pictures. `-- all` puts every view, in each theme and width, in screenshots/.
import { setUp, setUpBrowser } from './setup.mjs';
import { playwright } from './tools.mjs';

setUp('example');
setUpBrowser();
playwright(['test', '--project=screenshots', `--grep=@${process.argv[2] ?? 'manual'}`]);
