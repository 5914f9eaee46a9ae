/** What to call an instruction: by its source line, its function, or the library that it is in. */
import { type Image, lastAtOrBefore, sourceLineAt, symbolAt } from '../isa/image.js';
import type { Library } from '../kernel/records/program.js';
import type { Place } from './report.js';

function inLibrary(libraries: readonly Library[], pc: number): Omit<Place, 'pc'> | undefined {
  const [library, ...others] = libraries.filter(({ start, end }) => start <= pc && pc < end);
  // If several have been at this address, there is no telling which was meant.
  if (
    !library ||
    others.some(({ name, origin }) => name !== library.name || origin !== library.origin)
  )
    return undefined;
  const found = lastAtOrBefore(library.functions(), pc - library.origin);
  const offset = found ? pc - library.origin - found.address : 0;
  // A library names only what it exports, so the nearest name may not reach this far.
  const symbol = found && offset < found.size && `${found.name}${offset > 0 ? `+${offset}` : ''}`;
  return { library: library.name, ...(symbol && { symbol }) };
}

export function placeOf(image: Image, pc: number, libraries: readonly Library[] = []): Place {
  const symbol = symbolAt(image, pc);
  const source = sourceLineAt(image, pc);
  return { pc, ...inLibrary(libraries, pc), ...(symbol && { symbol }), ...(source && { source }) };
}

/** The same place, as the function that it is in. */
export function wholeFunction(place: Place): Place {
  return place.symbol ? { ...place, symbol: place.symbol.replace(/\+\d+$/, '') } : place;
}
