/** A machine with no kernel: a page table written by hand, and the least that keeps it running. */
import { encode } from '../../src/isa/encode.js';
import { DATA_START, STATIC_START, TEXT_START } from '../../src/isa/layout.js';
import { Machine } from '../../src/machine/machine.js';
import { Pte } from '../../src/machine/page-table-format.js';
import { EntryLo } from '../../src/machine/software-mmu.js';

export const DATA_BYTES = 65536;
const CODE_BYTES = 65536;
export const DIRECTORY = CODE_BYTES + DATA_BYTES;
const TABLE_BYTES = 16384;

export const NO_CACHE = { size: 0, ways: 1, latency: 1 };

export function machineWith({ caches = {}, tlb = {}, disk = {}, ...rest } = {}) {
  return new Machine({
    memorySize: DIRECTORY + 3 * TABLE_BYTES,
    pageSize: 4096,
    mmu: 'hardware',
    seed: 1,
    multiplyCycles: 3,
    divideCycles: 20,
    floatCycles: { add: 2, multiply: 5, divide: 11 },
    caches: {
      lineSize: 64,
      l1i: { size: 1024, ways: 2, latency: 1 },
      l1d: { size: 1024, ways: 2, latency: 1 },
      l2: { size: 4096, ways: 4, latency: 4 },
      l3: NO_CACHE,
      memoryLatency: 100,
      ...caches,
    },
    tlb: {
      entries: 4,
      wired: 0,
      replacement: 'fifo',
      l2Entries: 8,
      l2Ways: 2,
      l2Latency: 4,
      timedWalks: true,
      ...tlb,
    },
    disk: {
      latency: 1000,
      blockCycles: 10,
      order: 'fifo',
      readErrorRate: 0,
      writeErrorRate: 0,
      ...disk,
    },
    ...rest,
  });
}

/** The index in `memory.words` of the table entry for an address in the code or the data. */
export function entryIndex(machine, address) {
  const table = DIRECTORY + TABLE_BYTES * (address < STATIC_START ? 1 : 2);
  return table / 4 + Math.floor((address % 2 ** 22) / machine.config.pageSize);
}

export function physicalOf(address) {
  return address < DATA_START ? address - TEXT_START : address - DATA_START + CODE_BYTES;
}

/** Maps read-only code and writable data, and points the CPU at the first word. */
export function load(machine, words, delaySlots = false) {
  const { memory, cpu, mmu, config } = machine;
  for (const start of [TEXT_START, DATA_START]) {
    const table = (entryIndex(machine, start & -(2 ** 22)) * 4) | 0;
    memory.words[DIRECTORY / 4 + (start >>> 22)] = table | Pte.present;
    for (let address = start; address < start + DATA_BYTES; address += config.pageSize) {
      const frame = physicalOf(address) / config.pageSize;
      const permission = start === DATA_START ? Pte.writable : 0;
      memory.words[entryIndex(machine, address)] = (frame << 12) | Pte.present | permission;
    }
  }
  memory.words.set(words);
  const end = TEXT_START + 4 * words.length;
  cpu.code = { start: TEXT_START, end, delaySlots, words: Int32Array.from(words) };
  cpu.pc = TEXT_START;
  mmu.activate(1, DIRECTORY);
  return machine;
}

/** Handles the last exception if it is a miss on a mapped page of a software-loaded TLB. */
export function refill(machine) {
  const { exception, mmu, config } = machine;
  const address = exception.badAddress;
  const mapped = [TEXT_START, DATA_START].some((at) => address >= at && address < at + DATA_BYTES);
  if (!exception.refill || !mapped) return false;
  const frame = Math.floor(physicalOf(address) / config.pageSize);
  mmu.entryLo = (frame << 12) | EntryLo.valid | (address >= DATA_START ? EntryLo.dirty : 0);
  mmu.writeRandom();
  return true;
}

/** Words from lines such as `addiu 1 0 -5`, whose fields are numbers in written order. */
export function wordsOf(...lines) {
  return lines.map((line) => {
    const [mnemonic, ...fields] = line.split(' ');
    return encode(mnemonic, fields.map(Number));
  });
}
