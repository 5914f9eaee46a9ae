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
  let [inactive, active] = [[], []];
  const depths = [];
  const clean = (entry) => {
    writeBacks++;
    entry.dirty = false;
  };
  const victims = {
    lifo: () => lowest((entry) => -entry.loaded),
    mfu: () => lowest((entry) => -entry.count),
    multics: () => victims.lru(),
    'clock:load=0': () => victims.clock(),
    'nru:dirty=1': () => lowest((entry) => 2 * entry.used + entry.dirty),
    'nth-chance:n=2': () =>
      sweep((entry) => {
        if (!secondChance(entry)) Object.assign(entry, { idle: 0, chances: 2 });
        else if (++entry.idle === 2 && entry.dirty && parameter > 2) {
          entry.chances = parameter;
          clean(entry);
        }
        return entry.idle === entry.chances;
      }),
    wsclock: () => {
      const turn = memory.map((_, i) => memory[(hand + i) % size]);
      const [cleaned, idle] = [[], []];
      const old = turn.find((entry) => {
        if (!secondChance(entry)) entry.noted = now;
        else if (now - entry.noted < parameter) idle.push(entry);
        else if (!entry.dirty) return true;
        else clean((cleaned[cleaned.length] = entry));
        return false;
      });
      const oldest = (entries) => entries.toSorted((a, b) => a.noted - b.noted)[0];
      const victim = old ?? cleaned[0] ?? oldest(idle.filter((e) => !e.dirty)) ?? oldest(turn);
      hand = (memory.indexOf(victim) + 1) % size;
      return memory.indexOf(victim);
    },
    'two-list': () => {
      while (active.length > inactive.length) inactive.push(active.shift());
      return memory.indexOf(inactive.shift());
    },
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
    const isHit = entry !== undefined;
    depths.push(memory.filter((each) => !isHit || each.last >= entry.last).length);
    if (isHit) {
      [inactive, active] = [inactive, active].map((list) => list.filter((each) => each !== entry));
      active.push(entry);
    } else {
      faults++;
      const frame = memory.length < size ? memory.length : victims[name]();
      if (memory[frame]?.dirty) writeBacks++;
      const history = name === 'aging' ? '0'.repeat(parameter) : '';
      entry = memory[frame] = { page, loaded: now, count: 0, idle: 0, dirty: false, history };
      entry.noted = now;
      inactive.push(entry);
    }
    entry.used = isHit || name !== 'clock:load=0';
    entry.dirty ||= write;
    entry.last = now;
    entry.count++;
    if (/^(nru|aging)/.test(name) && (now + 1) % tick === 0) {
      for (const each of memory) {
        each.history = (Number(each.used) + each.history).slice(0, -1);
        each.used = false;
      }
    }
  }
  const meanSearchDepth = depths.reduce((sum, depth) => sum + depth, 0) / refs.length;
  return { faults, writeBacks, ...(name === 'multics' && { meanSearchDepth }) };
}

/** ARC as the paper's figure gives it, on arrays whose first item is the least recent. */
export function naiveArc(refs, c) {
  const [t1, t2, b1, b2] = [[], [], [], []];
  let [p, faults] = [0, 0];
  const take = (list, x) => list.includes(x) && list.splice(list.indexOf(x), 1);
  const replace = (x) => {
    if (t1.length > 0 && (t1.length > p || (b2.includes(x) && t1.length === p)))
      b1.push(t1.shift());
    else b2.push(t2.shift());
  };
  for (const { page: x } of refs) {
    if (take(t1, x) || take(t2, x)) {
      t2.push(x);
      continue;
    }
    faults++;
    if (b1.includes(x) || b2.includes(x)) {
      if (b1.includes(x)) p = Math.min(p + Math.max(b2.length / b1.length, 1), c);
      else p = Math.max(p - Math.max(b1.length / b2.length, 1), 0);
      replace(x);
      if (!take(b1, x)) take(b2, x);
      t2.push(x);
      continue;
    }
    const total = t1.length + t2.length + b1.length + b2.length;
    if (t1.length === c) t1.shift();
    else if (total >= c) {
      if (t1.length + b1.length === c) b1.shift();
      else if (total === 2 * c) b2.shift();
      replace(x);
    }
    t1.push(x);
  }
  return faults;
}

/** A policy whose size varies. `keep` says which resident pages stay after the reference at `now`. */
function naiveVarying(refs, keep) {
  let memory = [];
  let [faults, writeBacks] = [0, 0];
  const sizes = refs.map(({ page, write }, now) => {
    const fault = !memory.some((entry) => entry.page === page);
    if (fault) memory.push({ page });
    if (fault) faults++;
    memory.find((entry) => entry.page === page).dirty ||= write;
    const staying = keep(now, fault);
    writeBacks += memory.filter((entry) => entry.dirty && !staying(entry.page)).length;
    memory = memory.filter((entry) => staying(entry.page));
    return memory.length;
  });
  const meanResident = sizes.reduce((sum, size) => sum + size) / sizes.length;
  return { faults, writeBacks, meanResident, mostResident: Math.max(...sizes) };
}

const usedIn = (refs, first, last) => (page) =>
  refs.slice(Math.max(first, 0), last + 1).some((ref) => ref.page === page);

export function naiveWorkingSet(refs, window) {
  return naiveVarying(refs, (now) => usedIn(refs, now - window + 1, now));
}

export function naivePff(refs, gap) {
  let lastFault = 0;
  return naiveVarying(refs, (now, fault) => {
    const staying = fault && now - lastFault > gap ? usedIn(refs, lastFault, now) : () => true;
    if (fault) lastFault = now;
    return staying;
  });
}
