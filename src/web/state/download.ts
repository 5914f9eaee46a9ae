/** Saving from the page to the user's disk. */
import { baseName } from '../../debugger/workspace.js';

/** What a drawing takes from the page's style sheet. */
const DRAWN = (
  'fill fill-opacity stroke stroke-width stroke-dasharray stroke-linecap stroke-linejoin opacity ' +
  'font-family font-size font-weight text-anchor vector-effect'
).split(' ');

export function download(name: string, contents: string | Uint8Array<ArrayBuffer>): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([contents], { type: 'application/octet-stream' }));
  link.download = baseName(name);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** `sort.s` and `frames.svg` make `sort-frames.svg`. */
export function nameBeside(program: string, ending: string): string {
  return `${program.replace(/\.\w+$/, '')}-${ending}`;
}

/** A drawing in the page as a file that looks the same elsewhere. */
export function standAlone(drawing: SVGSVGElement): string {
  const copy = drawing.cloneNode(true) as SVGSVGElement;
  const copies = copy.querySelectorAll<SVGElement>('*');
  drawing.querySelectorAll('*').forEach((element, i) => {
    const style = getComputedStyle(element);
    for (const name of DRAWN) copies[i].style.setProperty(name, style.getPropertyValue(name));
  });
  copy.style.background = getComputedStyle(drawing.closest('.panel') ?? drawing).backgroundColor;
  return new XMLSerializer().serializeToString(copy);
}
