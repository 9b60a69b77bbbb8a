/** A file's bytes as they come from the server. The worker uses this too, so it imports nothing of Jupyter. */
import type { IDownload } from './messages';

export async function request({ url, contentsUrl, ...init }: IDownload): Promise<Response> {
  const get = (address: string) => fetch(address, { ...init, cache: 'no-store' });
  const response = await get(url);
  // Of Jupyter's two services, only the slower one follows a data folder's link to another drive.
  if (response.status !== 403 || !contentsUrl) {
    return successful(response);
  }
  const text = atob((await successful(await get(contentsUrl)).json()).content);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    bytes[at] = text.charCodeAt(at);
  }
  return new Response(bytes, { headers: { 'Content-Length': String(bytes.length) } });
}

function successful(response: Response): Response {
  if (!response.ok) {
    throw new Error(`${response.status} ${response.statusText}`.trim());
  }
  return response;
}

/** The body in chunks, of which the first has `headBytes` or more unless it is the whole file. */
export async function* chunksOf(response: Response, headBytes: number): AsyncGenerator<Uint8Array> {
  const reader = response.body!.getReader();
  try {
    let head = new Uint8Array();
    let next: ReadableStreamReadResult<Uint8Array>;
    while (head.length < headBytes && !(next = await reader.read()).done) {
      const longer = new Uint8Array(head.length + next.value.length);
      longer.set(head);
      longer.set(next.value, head.length);
      head = longer;
    }
    yield head;
    while (!(next = await reader.read()).done) {
      yield next.value;
    }
  } finally {
    await reader.cancel();
  }
}
