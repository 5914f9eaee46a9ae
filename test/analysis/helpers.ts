import { readTrace } from '../../src/analysis/formats/reader.js';
import { Experiment } from '../../src/analysis/trace/experiment.js';
import { parseTracePolicy } from '../../src/policies/registry.js';

export const LATENCIES = { hitNs: 100, faultNs: 10_000_000 };

export function experiment(policies, frames, options = {}) {
  return new Experiment({
    policies: policies.map((label) => ({ label, definition: parseTracePolicy(label) })),
    frames,
    seed: 1,
    ...options,
  });
}

/** Replays a trace given as text. */
export function replay(text, policies, frames, options = {}) {
  const sink = experiment(policies, frames, options);
  readTrace(text, { name: 'trace', sink });
  return { ...sink.finish(options.latencies ?? LATENCIES), tables: () => sink.tables() };
}

export const upTo = (last) => Array.from({ length: last }, (_, i) => i + 1);
