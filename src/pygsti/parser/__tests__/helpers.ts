import { expect } from 'vitest';
import * as gst from '..';

export const PARSERS = {
  list: gst.parseCircuitList,
  dict: gst.parseDictionary,
  data: gst.parseDataSet,
  multi: gst.parseMultiDataSet,
  timed: gst.parseTimedDataSet,
  model: gst.parseModel
};

/** The error that an action throws, which must be a located one. */
export function errorOf(action: () => unknown): gst.GstError {
  try {
    action();
  } catch (error) {
    expect(error).toBeInstanceOf(gst.GstError);
    return error as gst.GstError;
  }
  throw new Error('There was no error.');
}

export function expectError(action: () => unknown, at: string, reason: string): void {
  const error = errorOf(action);
  expect(error.reason).toContain(reason);
  expect(`${error.line}:${error.column}`).toBe(at);
}

/** Equal JSON, but for rounding in the numbers. */
export function expectClose(actual: unknown, wanted: unknown, relative = 0): void {
  const snap = (value: unknown, to: unknown): unknown => {
    if (typeof value === 'number' && typeof to === 'number') {
      return Math.abs(value - to) <= 1e-9 + relative * Math.abs(to) ? to : value;
    }
    if (!value || !to || typeof value !== 'object') {
      return value;
    }
    const entries = Object.entries(value).map(([key, item]) => [
      key,
      snap(item, (to as Record<string, unknown>)[key])
    ]);
    return Array.isArray(value) ? entries.map(entry => entry[1]) : Object.fromEntries(entries);
  };
  expect(snap(actual, wanted)).toStrictEqual(wanted);
}
