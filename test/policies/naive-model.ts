/**
 * The policies written straight from their definitions, scanning a plain array of pages. It shares
 * no code with src/. `refs` is a list of { page, write }.
 */
export function naiveReplay(refs, size, name, parameter, tick = size) {
  const memory = [];
  let [hand, faults, writeBacks, now] = [0, 0, 0, 0];
  const lowest = (key) =>
    memory.indexOf(
      memory.toSorted((a, b) => (key(a) === key(b) ? a.loaded - b.loaded : key(a) - key(b)))[0],
    );
  const sweep = (takes) => {
    for (;;) {
      const frame = hand;
      hand = (hand + 1) % size;
      if (takes(memory[frame], frame)) return frame;
    }
  };
  const secondChance = (entry) => {
    const unused = !entry.used;
    entry.used = false;
    return unused;
  };
  const victims = {
    fifo: () => lowest(() => 0),
    lru: () => lowest((entry) => entry.last),
    mru: () => lowest((entry) => -entry.last),
    lfu: () => lowest((entry) => entry.count),
    min: () =>
      lowest((entry) => {
        const next = refs.findIndex((ref, at) => at > now && ref.page === entry.page);
        return next < 0 ? -refs.length : -next;
      }),
    nru: () => lowest((entry) => Number(entry.used)),
    aging: () => lowest((entry) => parseInt(Number(entry.used) + entry.history, 2)),
    clock: () => sweep(secondChance),
    'nth-chance': () =>
      sweep((entry) => (entry.idle = secondChance(entry) ? entry.idle + 1 : 0) === parameter),
    'two-hand': () =>
      sweep((entry, frame) => {
        const unused = parameter === 0 || !entry.used;
        memory[(frame + Math.min(parameter, size)) % size].used = false;
        return unused;
      }),
    'enhanced-clock': () => {
      let steps = 0;
      return sweep((entry) =>
        Math.floor(steps++ / size) % 2 === 0
          ? !entry.used && !entry.dirty
          : secondChance(entry) && entry.dirty,
      );
    },
  };
  for (; now < refs.length; now++) {
    const { page, write } = refs[now];
    let entry = memory.find((each) => each.page === page);
    if (!entry) {
      faults++;
      const frame = memory.length < size ? memory.length : victims[name]();
      if (memory[frame]?.dirty) writeBacks++;
      const history = name === 'aging' ? '0'.repeat(parameter) : '';
      entry = memory[frame] = { page, loaded: now, count: 0, idle: 0, dirty: false, history };
    }
    entry.used = true;
    entry.dirty ||= write;
    entry.last = now;
    entry.count++;
    if ((name === 'nru' || name === 'aging') && (now + 1) % tick === 0) {
      for (const each of memory) {
        each.history = (Number(each.used) + each.history).slice(0, -1);
        each.used = false;
      }
    }
  }
  return { faults, writeBacks };
}
