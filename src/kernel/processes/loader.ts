import type { Image } from '../../isa/image.js';
import { USER_END } from '../../isa/layout.js';
import type { KernelConfig } from '../ground/config.js';
import type { Hardware } from '../ground/hardware.js';
import type { CoreMap } from '../records/core-map.js';
import { NONE } from '../records/page.js';
import { Program } from '../records/program.js';
import type { DiskDriver } from '../services/disk-driver.js';

interface Parts {
  readonly config: Pick<KernelConfig, 'pageSize' | 'pinText' | 'stackLimit'>;
  readonly hardware: Pick<Hardware, 'disk' | 'memory'>;
  readonly coreMap: CoreMap;
  readonly driver: DiskDriver;
}

/** Puts an executable on the simulated disk, and its pinned code in memory. It takes no time. */
export function loadProgram({ config, coreMap, driver, hardware }: Parts, image: Image): Program {
  const { pageSize } = config;
  const program = new Program(image, config, driver.reserveBlocks(USER_END / pageSize));
  for (const { address, bytes } of image.segments) {
    for (let done = 0; done < bytes.length;) {
      const block = program.addBlock(Math.floor((address + done) / pageSize));
      const offset = (address + done) % pageSize;
      const piece = bytes.subarray(done, done + pageSize - offset);
      hardware.disk.block(block).set(piece, offset);
      done += piece.length;
    }
  }
  for (const number of program.pinnedPages) {
    const page = program.readOnlyPages.page(number);
    const frame = coreMap.pin(page);
    if (page.block !== NONE)
      hardware.memory.frame(frame.number).set(hardware.disk.block(page.block));
  }
  return program;
}
