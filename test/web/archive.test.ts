import { expect, it } from 'vitest';
import { readWorkspace } from '../../src/debugger/workspace.js';
import { Random } from '../../src/support/random.js';
import { Archive } from '../../src/web/state/archive.js';
import { memoryStore, Shelf } from '../../src/web/state/shelf.js';
import FIRST from '../cases/workbench-v1.json';

const ROUNDS = 40 * Number(process.env.FUZZ_SCALE ?? 1);
const work = (source, more = {}) => readWorkspace({ source, ...more }, 'test');
const EXAMPLE = work('an example');
const isStock = (text) => text === 'an example' || text === EXAMPLE.trace.references;
const textOf = (workspace) => workspace.files[0].text;
let time = 0;

/** A store that holds `room` characters. */
function limitedStore(room = Infinity) {
  const store = Object.create(memoryStore());
  const sizeWithout = (key) =>
    Array.from({ length: store.length }, (_, i) => store.key(i))
      .filter((each) => each !== key)
      .reduce((sum, each) => sum + store.getItem(each).length, 0);
  const { setItem } = store;
  store.room = room;
  store.setItem = (key, value) => {
    if (sizeWithout(key) + value.length > store.room) throw new Error('QuotaExceededError');
    setItem(key, value);
  };
  return store;
}

/** A tab as the page drives it. Giving it a `session` again is a reload. */
function openTab(local, session = limitedStore()) {
  const shelf = (store) => new Shelf(typeof store === 'function' ? store : () => store, 'p:');
  const shelves = { browser: shelf(local), tab: shelf(session), page: shelf(memoryStore()) };
  const archive = new Archive(shelves, isStock, () => ++time);
  const { inTab, inBrowser } = archive.resume();
  const tab = {
    archive,
    session,
    save: (workspace) => archive.save((tab.workspace = workspace)),
    open: (workspace) => (archive.setAside(), tab.save(workspace)),
    earlier: () => archive.earlier(tab.workspace).map(({ workspace }) => textOf(workspace)),
  };
  tab.save(inTab ?? inBrowser ?? EXAMPLE);
  return tab;
}

it("keeps a closed tab's edits when an older tab saves", () => {
  const local = limitedStore();
  const older = openTab(local);
  older.save(work('mine'));
  openTab(local).save(work('mine, and more'));
  older.save(work('mine', { settings: { frames: '4' } }));
  const next = openTab(local);
  expect([textOf(next.workspace), next.earlier()]).toEqual(['mine', ['mine, and more']]);
});

it('keeps one draft for a stretch of typing, and none for an example or a visit', () => {
  const local = limitedStore();
  const tab = openTab(local);
  tab.save({ ...EXAMPLE, copies: 2 });
  expect(local.length).toBe(1);
  for (let text = 'an example '; text.length < 50; text += 'x') tab.save(work(text));
  openTab(local);
  expect(local.length).toBe(2);
});

it('keeps a text that is pasted over, a file that is removed, and a reference string', () => {
  const tab = openTab(limitedStore());
  tab.save(work('an hour of work'));
  tab.save(work('oops', { includes: { 'a.inc': 'macros' } }));
  tab.save(work('oops'));
  tab.open({ ...EXAMPLE, trace: { ...EXAMPLE.trace, references: 'exam question' } });
  tab.save(EXAMPLE);
  const kept = JSON.stringify(tab.archive.earlier(EXAMPLE));
  expect(kept).toMatch(/exam question.*macros.*an hour of work/);
});

it('drops nothing to make room, and stores what waited once the user has made some', () => {
  const local = limitedStore(3000);
  const tab = openTab(local);
  const [first, second] = ['a', 'b'].map((letter) => work(letter.repeat(2000)));
  tab.open(first);
  tab.open(second);
  expect([tab.archive.isAtRisk, tab.earlier()]).toEqual([true, [textOf(first)]]);
  const reloaded = openTab(local, tab.session);
  expect(reloaded.workspace).toEqual(second);
  reloaded.archive.forget(first);
  expect([reloaded.archive.isAtRisk, openTab(local).earlier()]).toEqual([false, [textOf(second)]]);
});

it('keeps work within the page where storage is forbidden', () => {
  const forbidden = () => {
    throw new Error('SecurityError');
  };
  const tab = openTab(forbidden, forbidden);
  expect(tab.archive.isAtRisk).toBe(false);
  tab.save(work('mine'));
  tab.open(EXAMPLE);
  expect([tab.archive.isAtRisk, tab.earlier()]).toEqual([true, ['mine']]);
});

it('passes over what it cannot read, and leaves it there', () => {
  const local = limitedStore();
  const stored = { 'p:draft:1': '{"version":9,"value":{}}', 'p:draft:2': '{', 'p:current': 'null' };
  for (const [key, value] of Object.entries(stored)) local.setItem(key, value);
  expect(openTab(local).earlier()).toEqual([]);
  expect(local.getItem('p:draft:1')).toBe(stored['p:draft:1']);
});

it.each([Infinity, 0])('opens all that version 1 saved, with room for %d more', (room) => {
  const local = limitedStore();
  for (const [name, value] of Object.entries(FIRST.localStorage)) local.setItem(`p:${name}`, value);
  local.room = room;
  const { name, source, includes, breakpoints, ...rest } = JSON.parse(
    FIRST.localStorage.work,
  ).value;
  const files = [
    { name, text: source, breakpoints },
    { name: 'n.inc', text: includes['n.inc'] },
  ];
  for (const tab of [openTab(local), openTab(local)]) {
    expect(tab.workspace).toMatchObject({ files, ...rest });
    expect(tab.earlier()).toEqual(['main: nop # second draft', 'main: nop # first draft']);
  }
});

it('loses no text to any series of tabs, edits, openings and reloads', () => {
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = new Random(seed);
    const local = limitedStore(seed % 2 ? Infinity : 4000);
    const tabs = [openTab(local)];
    // Typing only adds to a text, so each must be the start of one that is kept.
    const typed = [];
    for (let step = 0; step < 40; step++) {
      const at = random.below(tabs.length);
      const tab = tabs[at];
      const type = (how, text) => (typed.push(text), tab[how](work(text)));
      [
        () => type('save', `${textOf(tab.workspace)} ${step}`),
        () => type('save', `pasted in step ${step}`.padStart(30, `${step}`).padEnd(60, `${step}`)),
        () => type('open', `a link ${step}`),
        () => tab.save({ ...tab.workspace, copies: step }),
        () => tab.open(EXAMPLE),
        () => tabs.push(openTab(local)),
        () => (tabs[at] = openTab(local, tab.session)),
        // The page asks before it lets a tab close with text at risk.
        () => tabs.length > 1 && !tab.archive.isAtRisk && tabs.splice(at, 1),
      ][random.below(8)]();
    }
    const kept = tabs.flatMap((tab) => [textOf(tab.workspace), ...tab.earlier()]);
    expect(typed.filter((text) => !kept.some((each) => each.startsWith(text)))).toEqual([]);
  }
});
