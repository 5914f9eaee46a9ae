/** The section of a run's page that shows its source with what each line cost. */
import { type Cost, type InstructionProfile, noCost } from '../../analysis/profile/instructions.js';
import type { Image } from '../../isa/image.js';
import type { Library } from '../../kernel/records/program.js';
import { formatCount, formatPercent } from '../../support/format.js';
import { placeOf, wholeFunction } from '../../system/places.js';
import { clip, placeName } from '../run/labels.js';
import { type Content, type Html, markup, section } from './markup.js';

/** Programs with more lines in all than this show only the costliest, each with its neighbours. */
const MOST_LINES = 1000;
const COSTLIEST_LINES = 200;
const COSTLIEST_SYMBOLS = 20;
const LONGEST_LINE = 160;

/** A source file, or the labels of a program that has no source. */
interface Listing {
  readonly name: string;
  readonly lines: readonly string[];
  /** By index into `lines`. */
  readonly costs: Map<number, Cost>;
  readonly isSource: boolean;
}

function addCost<Key>(costs: Map<Key, Cost>, key: Key, cost: Cost): void {
  const sum = costs.get(key) ?? noCost();
  for (const field of Object.keys(sum) as (keyof Cost)[]) sum[field] += cost[field];
  costs.set(key, sum);
}

function listingsOf(
  image: Image,
  libraries: readonly Library[],
  costs: ReadonlyMap<number, Cost>,
): Listing[] {
  const files = image.sources.map((file) => ({
    ...file,
    costs: new Map<number, Cost>(),
    isSource: true,
  }));
  const bySymbol = new Map<string, Cost>();
  for (const [pc, cost] of costs) {
    const { source, ...place } = placeOf(image, pc, libraries);
    const file = files.find(({ name }) => name === source?.file);
    if (source && file && source.line <= file.lines.length)
      addCost(file.costs, source.line - 1, cost);
    else addCost(bySymbol, placeName(wholeFunction(place)), cost);
  }
  const ranked = [...bySymbol].sort(([, a], [, b]) => b.cycles - a.cycles);
  const symbols = new Map(ranked.slice(0, COSTLIEST_SYMBOLS));
  const rest = ranked.slice(COSTLIEST_SYMBOLS);
  for (const [, cost] of rest) addCost(symbols, `and ${formatCount(rest.length)} more`, cost);
  const unlisted = {
    name: `${image.name}: code without source, by function or label`,
    lines: [...symbols.keys()],
    costs: new Map([...symbols.values()].entries()),
    isSource: false,
  };
  return [...files, unlisted].filter((listing) => listing.costs.size > 0);
}

function shownLines(
  { name, lines, costs, isSource }: Listing,
  shown?: ReadonlySet<Cost | undefined>,
): number[] {
  // Little of a header is code.
  if (/\.h$/.test(name)) shown ??= new Set(costs.values());
  const all = [...lines.keys()].slice(0, lines.findLastIndex((line) => line.trim() !== '') + 1);
  return shown && isSource
    ? all.filter((i) => [i - 1, i, i + 1].some((near) => shown.has(costs.get(near))))
    : all;
}

function row({ lines, costs, isSource }: Listing, index: number, total: number): Html {
  const cost = costs.get(index) ?? noCost();
  const share = total > 0 ? cost.cycles / total : 0;
  const counts = [cost.executed, cost.faults, cost.cycles].map(
    (count) => markup`<td class="figure">${count > 0 && formatCount(count)}</td>`,
  );
  const bar = markup`<td class="figure${share >= 0.005 && ' share'}" style="--share:${Math.round(share * 100)}%">${share > 0 && formatPercent(share)}</td>`;
  const text = clip(lines[index], LONGEST_LINE);
  return markup`<tr>${counts}${bar}<td class="figure aside">${isSource && index + 1}</td><td class="code">${text}</td></tr>\n`;
}

function listingTable(listing: Listing, indexes: readonly number[], total: number): Content {
  const names = ['Executed', 'Faults', 'Cycles', 'Share', listing.isSource ? 'Line' : ''];
  const head = names.map((name) => markup`<th class="figure">${name}</th>`);
  return (
    indexes.length > 0 &&
    markup`<h3>${listing.name}</h3><table class="source"><thead><tr>${head}<th></th></tr></thead>
<tbody>${indexes.map((index) => row(listing, index, total))}</tbody></table>`
  );
}

export function sourceSection(profile: InstructionProfile): Html {
  const listings = [...profile.costs].flatMap(([image, costs]) =>
    listingsOf(image, profile.librariesOf(image), costs),
  );
  const costs = listings.flatMap((listing) => [...listing.costs.values()]);
  const total = costs.reduce((sum, { cycles }) => sum + cycles, 0);
  const isLong = listings.reduce((sum, { lines }) => sum + lines.length, 0) > MOST_LINES;
  const costliest = isLong
    ? new Set(costs.sort((a, b) => b.cycles - a.cycles).slice(0, COSTLIEST_LINES))
    : undefined;
  const note =
    "Executed counts machine instructions. A line's cycles include its faults, its system calls and " +
    'the sleep that they cause, added over processes.' +
    (isLong ? ' The source is long, so only its costliest lines are shown.' : '');
  return section(
    listings.some(({ isSource }) => isSource) ? 'Cost by source line' : 'Cost by function',
    markup`<p class="aside">${note}</p>`,
    listings.map((listing) => listingTable(listing, shownLines(listing, costliest), total)),
  );
}

export function handlerSection({ handler }: InstructionProfile): Content {
  if (!handler) return false;
  const total = [...handler.costs.values()].reduce((sum, { cycles }) => sum + cycles, 0);
  return section(
    'The TLB handler',
    markup`<p class="aside">Shares are of the handler's ${formatCount(total)} cycles, which the program's lines include.</p>`,
    listingsOf(handler.image, [], handler.costs).map((listing) => {
      const ran = listing.lines.length > MOST_LINES ? new Set(listing.costs.values()) : undefined;
      return listingTable(listing, shownLines(listing, ran), total);
    }),
  );
}
