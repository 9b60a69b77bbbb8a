/** The command line. It is the only part of the parser that needs Node. */

import { once } from 'node:events';
import { closeSync, fstatSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { csvLines } from '../csv';
import { GstReader, isTable, type GstDocument } from '../document';
import { GstError } from '../errors';
import { jsonParts } from '../json';
import { Table } from '../table/table';
import { readArguments, USAGE, type Command } from './arguments';

const READ_BYTES = 1 << 20;
const WRITE_CHARACTERS = 1 << 16;
const WARNINGS_SHOWN = 20;
const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'you may not read this file'
};

/** Returns the exit code: 1 for a file that cannot be read, 2 for wrong arguments. */
export async function main(args: string[]): Promise<number> {
  let command: Command | null;
  try {
    command = readArguments(args);
  } catch (error) {
    process.stderr.write(`${explain(error)}\n\n${USAGE}`);
    return 2;
  }
  if (!command) {
    await write([USAGE]);
    return 0;
  }
  try {
    const document = read(command);
    reportWarnings(document, command.file);
    await write(outputOf(document, command));
    return 0;
  } catch (error) {
    if (!(error instanceof GstError) && !codeOf(error)) {
      throw error;
    }
    process.stderr.write(`${command.file}: ${explain(error)}\n`);
    return 1;
  }
}

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? '';
}

function explain(error: unknown): string {
  return FILE_ERRORS[codeOf(error)] ?? (error as Error).message;
}

function read({ kind, file, options, progress }: Command): GstDocument {
  const descriptor = openSync(file, 'r');
  try {
    const reader = new GstReader(kind, {
      ...options,
      // A pipe has no size.
      totalBytes: fstatSync(descriptor).size || undefined,
      readLookup: path => readLookup(resolve(dirname(file), path.replaceAll('\\', '/'))),
      onProgress: progress ? reportProgress : undefined
    });
    const buffer = new Uint8Array(READ_BYTES);
    for (let length; (length = readSync(descriptor, buffer)) > 0;) {
      reader.push(buffer.subarray(0, length));
    }
    return reader.finish();
  } finally {
    closeSync(descriptor);
  }
}

function readLookup(path: string): Uint8Array {
  // A device or a pipe might never end.
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
    throw new Error(`there is no file at ${path}`);
  }
  return readFileSync(path);
}

function reportProgress(bytesRead: number, totalBytes: number | undefined): void {
  const amount = totalBytes ? `${Math.floor((100 * bytesRead) / totalBytes)}%` : `${bytesRead} B`;
  const overwrites = process.stderr.isTTY && bytesRead !== totalBytes;
  process.stderr.write(`Read ${amount}${overwrites ? '\r' : '\n'}`);
}

function reportWarnings({ warnings, warningCount }: GstDocument, file: string): void {
  for (const { line, message } of warnings.slice(0, WARNINGS_SHOWN)) {
    process.stderr.write(`${file}: line ${line}: warning: ${message}\n`);
  }
  if (warningCount > WARNINGS_SHOWN) {
    process.stderr.write(`${file}: ${warningCount - WARNINGS_SHOWN} more warnings\n`);
  }
}

function outputOf(document: GstDocument, { output }: Command): Iterable<string> {
  if (output === 'summary') {
    return [`${JSON.stringify(summaryOf(document))}\n`];
  }
  return output === 'json'
    ? jsonParts(document)
    : csvLines(document, { series: output === 'series' });
}

function summaryOf(document: GstDocument): { rows: number; counts: number } {
  if (isTable(document)) {
    const table = new Table(document.content);
    return { rows: table.rowCount, counts: table.totals().reduce((sum, count) => sum + count, 0) };
  }
  if (document.kind === 'model') {
    const { preps, povms, gates, instruments } = document.content;
    return { rows: preps.length + povms.length + gates.length + instruments.length, counts: 0 };
  }
  return { rows: document.kind === 'dict' ? Object.keys(document.content).length : 1, counts: 0 };
}

async function write(parts: Iterable<string>): Promise<void> {
  const { stdout } = process;
  stdout.on('error', error => {
    // A closed pipe, as after `| head`, is no failure.
    const isClosed = codeOf(error) === 'EPIPE';
    if (!isClosed) {
      process.stderr.write(`Cannot write the output: ${error.message}\n`);
    }
    process.exit(isClosed ? 0 : 1);
  });
  let pending = '';
  for (const part of parts) {
    pending += part;
    if (pending.length >= WRITE_CHARACTERS) {
      if (!stdout.write(pending)) {
        await once(stdout, 'drain');
      }
      pending = '';
    }
  }
  stdout.write(pending);
}
