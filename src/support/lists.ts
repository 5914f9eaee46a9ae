/** Lists as people type them, and as shells pass them on: PowerShell turns `3,4` into `3 4`. */

const UNIT = /^(?:b|bytes?|[kmg](?:i?b)?|[kmg]?hz|[nuµμm]?s|sec)(?![a-z\d-])/i;

/** A space is part of an item beside an operator, as in `1 .. 4` or `n = 2`, and before a unit. */
function continues(item: string, word: string): boolean {
  if (!/[\p{L}\d%)]$/u.test(item) || !/^(?:[\p{L}\d(_]|\.\d)/u.test(word)) return true;
  return /\d$/.test(item) && UNIT.test(word);
}

/** The words of `text`, with those that `belong` to the item before them joined to it. */
export function splitAtSpaces(text: string, belong = continues): string[] {
  const [first, ...rest] = text.trim().split(/(\s+)/);
  const items = [first];
  for (let i = 0; i < rest.length; i += 2) {
    const [gap, word] = [rest[i], rest[i + 1]];
    if (belong(items[items.length - 1], word)) items[items.length - 1] += gap + word;
    else items.push(word);
  }
  return items;
}

/** The items of a list that commas or spaces divide. Two commas together give an empty one. */
export function splitList(text: string): string[] {
  return text.split(',').flatMap((part) => splitAtSpaces(part));
}
