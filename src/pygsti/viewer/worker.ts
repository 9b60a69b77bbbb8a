/** Fetches and parses one file, off the page's thread. */
import { transferablesOf } from '../parser';
import type { IJob, Message } from './messages';
import { parse } from './parse';
import { request } from './stream';

function post(message: Message): void {
  const buffers = new Set<Transferable>(
    message.type === 'read' ? transferablesOf(message.document) : []
  );
  if ('source' in message) {
    buffers.add(message.source.buffer as ArrayBuffer);
  }
  self.postMessage(message, { transfer: [...buffers] });
}

self.onmessage = async ({ data: job }: MessageEvent<IJob>) => {
  let percent = 0;
  const onProgress = (fraction: number) => {
    if (100 * fraction >= percent + 1) {
      percent = 100 * fraction;
      post({ type: 'progress', fraction });
    }
  };
  try {
    post(await parse(await request(job.download), job, onProgress));
  } catch (error) {
    post({ type: 'unreadable', reason: error instanceof Error ? error.message : String(error) });
  }
};
