import { URLExt } from '@jupyterlab/coreutils';
import type { ServiceManager } from '@jupyterlab/services';
import { HEAD_BYTES, recognize } from '../parser/recognize';
import type { IDownload } from './messages';
import { chunksOf, request } from './stream';

export type Services = Pick<ServiceManager.IManager, 'contents' | 'serverSettings'>;

/** How to fetch a file's raw bytes, in a form that can be posted to a worker. */
export async function downloadOf(services: Services, path: string): Promise<IDownload> {
  const { baseUrl, token, init } = services.serverSettings;
  const url = await services.contents.getDownloadUrl(path);
  // Another drive may keep its files elsewhere, where the token must not go.
  const isOwn = url.startsWith(baseUrl);
  const contentsUrl = URLExt.join(baseUrl, 'api/contents', URLExt.encodeParts(path));
  return {
    url,
    contentsUrl: isOwn ? `${contentsUrl}?type=file&format=base64` : undefined,
    headers: isOwn && token ? { Authorization: `token ${token}` } : {},
    credentials: init.credentials
  };
}

export async function isRecognized(services: Services, path: string): Promise<boolean> {
  try {
    const download = await downloadOf(services, path);
    download.headers.Range = `bytes=0-${HEAD_BYTES - 1}`;
    const chunks = chunksOf(await request(download), HEAD_BYTES);
    const { value: head } = await chunks.next();
    await chunks.return(null);
    return recognize(head) !== null;
  } catch {
    // It is empty, or cannot be read. JupyterLab's own way of opening it will say which.
    return false;
  }
}
