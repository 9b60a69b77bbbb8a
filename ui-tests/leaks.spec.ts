import { expect, test } from './support';

/** Any leak shows after a few. Set this for a longer run. */
const NOTEBOOKS = Number(process.env.TIERLAB_NOTEBOOKS ?? 8);

test('closed notebooks leave no view, listener or subscription of ours', async ({
  lab,
  page,
  project
}) => {
  test.setTimeout(60_000 + NOTEBOOKS * 3000);
  await project.python(`for i in range(${NOTEBOOKS + 1}): project['WP1.2'][f's{i}'].setup_files()`);
  await lab.run('application:toggle-left-area');
  const devtools = await page.context().newCDPSession(page);
  const folder = `${project.folder.slice(lab.server.root.length + 1)}/WorkPackages/WP1/WP1.2`;

  const openAndClose = async (index: number) => {
    await lab.run('docmanager:open', {
      path: `${folder}/WP1.2s${index}.ipynb`,
      kernelPreference: { shouldStart: false, canStart: false }
    });
    await lab.notebook.getByLabel('purity').evaluate(input => {
      ((window as { views?: WeakRef<Element>[] }).views ??= []).push(new WeakRef(input));
      window.jupyterapp.shell.currentWidget!.dispose();
    });
  };
  const listeners = async () => {
    const counts = ['window', 'document'].map(async expression => {
      const { result } = await devtools.send('Runtime.evaluate', { expression });
      const { listeners } = await devtools.send('DOMDebugger.getEventListeners', {
        objectId: result.objectId!
      });
      return listeners.filter(listener => ourScripts.has(listener.scriptId)).length;
    });
    return Promise.all(counts);
  };
  // A move makes the store ask at once about all that it watches. Else that could take seconds.
  const watched = async (bystander: string) => {
    const [request] = await Promise.all([
      page.waitForRequest('**/tierlab/api/watch*'),
      project.python(`project['${bystander}'].trash()`)
    ]);
    await lab.settled();
    return request.postDataJSON().tokens.length;
  };
  const ourScripts = new Set<string>();
  devtools.on(
    'Debugger.scriptParsed',
    ({ url, scriptId }) => url.includes('extensions/tierlab') && ourScripts.add(scriptId)
  );
  await devtools.send('Debugger.enable');

  await openAndClose(0);
  const before = [await watched('WP2'), await listeners()];
  expect(ourScripts.size).toBeGreaterThan(0);
  for (let index = 1; index <= NOTEBOOKS; index++) {
    await openAndClose(index);
  }
  expect([await watched('WP10'), await listeners()]).toEqual(before);
  const alive = async () => {
    await devtools.send('HeapProfiler.collectGarbage');
    return page.evaluate(
      () => (window as { views?: WeakRef<Element>[] }).views!.filter(view => view.deref()).length
    );
  };
  // The browser and React each hold on to the last thing that they drew.
  await expect.poll(alive).toBeLessThanOrEqual(2);
});
