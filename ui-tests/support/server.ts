import { expect } from '@playwright/test';
import { ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const REPOSITORY = path.resolve(__dirname, '..', '..');
export const SHARED = path.join(REPOSITORY, '..', 'shared');
const COLLABORATION = path.join(REPOSITORY, '.venv', 'collaboration');
/** Set this to test an installed tierlab in place of the checkout. */
const INSTALLED = process.env.TIERLAB_TEST_PYTHON;
export const PYTHON =
  INSTALLED ??
  path.join(
    REPOSITORY,
    '.venv',
    process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python'
  );
export const PYTHON_ENV = {
  ...process.env,
  PYTHONPATH: INSTALLED ? '' : REPOSITORY,
  PYTHONUTF8: '1',
  PATH: path.dirname(PYTHON) + path.delimiter + process.env.PATH
};

export function temporaryFolder(): string {
  return fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'tierlab-')));
}

export interface IServerOptions {
  root: string;
  /** What follows `python -m`. */
  command?: string[];
  baseUrl?: string;
  /** Holds the user's settings. Give the same one to a second server to have it remember. */
  home?: string;
  port?: number;
  /** Switch jupyter-collaboration on. `npm test` installs it apart from the rest. */
  collaborates?: boolean;
}

/** A real Jupyter server on this machine, which shares nothing with the user's own. */
export class Server {
  url = '';
  log = '';
  readonly token = randomUUID();
  readonly root: string;
  private readonly _process: ChildProcess;
  private readonly _ownHome?: string;

  static async start(options: IServerOptions): Promise<Server> {
    const server = new Server(options);
    await server._ready();
    // Jupyter prints its address a moment before it listens there.
    await expect(() => server.request('api/status')).toPass({ timeout: 60_000 });
    return server;
  }

  private constructor({
    root,
    command = ['jupyterlab'],
    baseUrl = '/',
    home,
    port = 0,
    collaborates
  }: IServerOptions) {
    this.root = root;
    home ??= this._ownHome = temporaryFolder();
    const write = (file: string, content: object) => {
      fs.mkdirSync(path.dirname(path.join(home, file)), { recursive: true });
      fs.writeFileSync(path.join(home, file), JSON.stringify(content));
    };
    const link = path.join(home, 'data', 'labextensions', 'tierlab');
    if (!INSTALLED && !fs.existsSync(link)) {
      fs.mkdirSync(path.dirname(link), { recursive: true });
      fs.symlinkSync(path.join(REPOSITORY, 'tierlab', 'labextension'), link, 'junction');
      write('config/jupyter_server_config.json', {
        ServerApp: { jpserver_extensions: { tierlab: true } }
      });
    }
    // These have no bearing on tierlab, and cost processor time at each start.
    write('config/jupyter_server_config.d/quick.json', {
      LanguageServerManager: { autodetect: false }
    });
    write('config/labconfig/page_config.json', {
      buildCheck: false,
      disabledExtensions: { '@jupyterlab/apputils-extension:splash': true }
    });
    const settings = 'config/lab/user-settings/@jupyterlab';
    write(`${settings}/apputils-extension/notification.jupyterlab-settings`, {
      fetchNews: 'false',
      checkForUpdates: false
    });
    const options = [
      ...[
        '--no-browser',
        '--allow-root',
        '--ip=127.0.0.1',
        `--port=${port}`,
        `--ServerApp.base_url=${baseUrl}`
      ],
      `--IdentityProvider.token=${this.token}`,
      '--LabApp.expose_app_in_browser=True',
      '--JupyterNotebookApp.expose_app_in_browser=True',
      '--LabApp.extension_manager=readonly'
    ];
    this._process = spawn(PYTHON, ['-m', ...command, ...options], {
      cwd: root,
      env: {
        ...PYTHON_ENV,
        JUPYTER_PATH: path.join(home, 'data'),
        JUPYTER_CONFIG_DIR: path.join(home, 'config'),
        JUPYTER_DATA_DIR: path.join(home, 'data'),
        IPYTHONDIR: path.join(home, 'ipython'),
        XDG_CONFIG_HOME: path.join(home, 'xdg-config'),
        XDG_CACHE_HOME: path.join(home, 'xdg-cache'),
        WIN_PD_OVERRIDE_LOCAL_APPDATA: path.join(home, 'app-data'),
        ...(collaborates && {
          PYTHONPATH: [PYTHON_ENV.PYTHONPATH, COLLABORATION].join(path.delimiter),
          JUPYTER_PATH: [
            path.join(home, 'data'),
            path.join(COLLABORATION, 'share', 'jupyter')
          ].join(path.delimiter),
          JUPYTER_CONFIG_PATH: path.join(COLLABORATION, 'etc', 'jupyter')
        })
      },
      stdio: ['ignore', 'ignore', 'pipe']
    });
  }

  get pid(): number {
    return this._process.pid!;
  }

  private _ready(): Promise<void> {
    return new Promise((resolve, reject) => {
      this._process.on('exit', () => reject(new Error(`The server stopped:\n${this.log}`)));
      this._process.stderr!.on('data', chunk => {
        this.log += chunk;
        this.url ||=
          /(http:\/\/127\.0\.0\.1:[1-9]\d*\S*\/)(lab|tree)\?token/.exec(this.log)?.[1] ?? '';
        if (this.url) {
          resolve();
        }
      });
    });
  }

  async request(route: string, method = 'GET', body?: object): Promise<unknown> {
    const headers = { Authorization: `token ${this.token}` };
    const response = await fetch(this.url + route, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    if (!response.ok) {
      throw new Error(`${route}: ${response.status} ${text}`);
    }
    return text ? JSON.parse(text) : null;
  }

  async stop(): Promise<void> {
    if (this._process.exitCode === null && this._process.signalCode === null) {
      const exit = once(this._process, 'exit');
      this._process.kill();
      // Jupyter can hang at exit if one of its own file requests was under way.
      const insist = setTimeout(() => this._process.kill('SIGKILL'), 3000);
      await exit;
      clearTimeout(insist);
    }
    if (this._ownHome) {
      fs.rmSync(this._ownHome, { recursive: true, force: true, maxRetries: 5 });
    }
  }
}
